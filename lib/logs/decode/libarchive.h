/* The functions of libarchive, loaded when a file first needs them. With libxml2, ICU and the C++
 * runtime that it brings along, linking it would add half to the time of a run on a short log. */
#ifndef RX_LOGS_DECODE_LIBARCHIVE_H
#define RX_LOGS_DECODE_LIBARCHIVE_H

#include "logs/decode/layer.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>

#define RX_LIBARCHIVE_FUNCTIONS(X)                                                                 \
    X(entry_filetype)                                                                              \
    X(entry_hardlink)                                                                              \
    X(entry_mtime)                                                                                 \
    X(entry_pathname)                                                                              \
    X(error_string)                                                                                \
    X(filter_bytes)                                                                                \
    X(filter_count)                                                                                \
    X(format)                                                                                      \
    X(read_data_block)                                                                             \
    X(read_data_skip)                                                                              \
    X(read_free)                                                                                   \
    X(read_new)                                                                                    \
    X(read_next_header)                                                                            \
    X(read_open)                                                                                   \
    X(read_open1)                                                                                  \
    X(read_open_memory)                                                                            \
    X(read_set_callback_data)                                                                      \
    X(read_set_options)                                                                            \
    X(read_set_read_callback)                                                                      \
    X(read_set_seek_callback)                                                                      \
    X(read_support_filter_by_code)                                                                 \
    X(read_support_format_7zip)                                                                    \
    X(read_support_format_empty)                                                                   \
    X(read_support_format_rar)                                                                     \
    X(read_support_format_rar5)                                                                    \
    X(read_support_format_raw)                                                                     \
    X(read_support_format_tar)                                                                     \
    X(read_support_format_zip_seekable)                                                            \
    X(read_support_format_zip_streamable)

/* All zeros until it is loaded. */
typedef struct rx_libarchive {
    void *handle;
    locale_t utf8; /* libarchive gives names in the encoding of the thread's locale */
#define RX_DECLARE(name) __typeof__(archive_##name) *name; // NOLINT(bugprone-macro-parentheses)
    RX_LIBARCHIVE_FUNCTIONS(RX_DECLARE)
#undef RX_DECLARE
} rx_libarchive;

/* Does nothing the second time. False with the fault set. */
bool rx_libarchive_load(rx_libarchive *api, rx_fault *fault);
void rx_libarchive_unload(rx_libarchive *api);

#endif
