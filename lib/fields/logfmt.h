/* Reads the pairs of logfmt text:  level=info msg="two\nlines" cached */
#ifndef RX_FIELDS_LOGFMT_H
#define RX_FIELDS_LOGFMT_H

#include "relex/relex.h"

typedef struct rx_logfmt {
    const char *at, *end;
    char *decoded; /* where values with escapes go; they take no more room than the text */
} rx_logfmt;

/* False after the last pair. Any text can be read: a quote left open ends with it. */
bool rx_logfmt_next(rx_logfmt *reader, relex_field *field);

#endif
