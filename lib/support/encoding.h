/* What the first bytes of a spec or a log say about its encoding. iconv does the converting. */
#ifndef RX_SUPPORT_ENCODING_H
#define RX_SUPPORT_ENCODING_H

#include <stdbool.h>
#include <stddef.h>

enum { RX_UTF8_MARK_BYTES = 3, RX_LONGEST_MARK_BYTES = 4 };

typedef struct rx_mark {
    const char *encoding; /* as iconv names it; NULL if there is no mark */
    const char *bytes;
    size_t size;
} rx_mark;

/* The byte-order mark with which the bytes begin. */
rx_mark rx_find_mark(const void *bytes, size_t size);

/* For a message about text without a mark: "UTF-16LE" or "UTF-16BE" if it looks so, else NULL. */
const char *rx_suspected_utf16(const void *bytes, size_t size);

bool rx_names_utf8(const char *encoding);

#endif
