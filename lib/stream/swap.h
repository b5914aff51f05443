/* Where and how a stream changes to the scanner that its slot has published. */
#ifndef RX_STREAM_SWAP_H
#define RX_STREAM_SWAP_H

#include "stream/stream.h"

/* Adopts a published scanner if this is the place. Returns how far the stream may scan before it
 * must ask again. */
uint64_t rx_stream_follow_slot(relex_stream *stream);

#endif
