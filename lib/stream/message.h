/* Scans a text that is expected to be one token. */
#ifndef RX_STREAM_MESSAGE_H
#define RX_STREAM_MESSAGE_H

#include "stream/stream.h"

/* Scans it as a whole input, by one scanner. The token's rule is 0 if
 * there was none, or several. */
relex_status rx_stream_scan_message(relex_stream *stream, rx_locator *locator, const char *text,
                                    size_t size, rx_sole_token *token);

/* Leaves the stream idle. The token's bounds are lost. */
void rx_stream_end_message(relex_stream *stream);

#endif
