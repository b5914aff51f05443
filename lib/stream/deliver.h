/* What the library itself asks of a stream, beside the calls of the public header. */
#ifndef RX_STREAM_DELIVER_H
#define RX_STREAM_DELIVER_H

#include "stream/stream.h"

typedef struct rx_sole_token {
    uint32_t rule; /* 0 if there was no token, or several */
    size_t start, size;
} rx_sole_token;

/* Scans a text as a whole input, by one scanner, and leaves the stream idle. */
relex_status rx_stream_scan_message(relex_stream *stream, const char *text, size_t size,
                                    rx_sole_token *token);

#endif
