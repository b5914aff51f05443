/* Passes over a token that is too long, for a caller who would rather lose it than the stream. */
#ifndef RX_STREAM_SKIP_H
#define RX_STREAM_SKIP_H

#include "stream/stream.h"

/* If such a token has stopped the stream, reports that and begins to skip. Returns whether. */
bool rx_skip_begin(relex_stream *stream);

/* Skips on within the view. Returns whether the next line has been reached. */
bool rx_skip_on(relex_stream *stream);

#endif
