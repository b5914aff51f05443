/* From the exact scanner's match to a token: the action, and what can go wrong. */
#ifndef RX_STREAM_ACT_H
#define RX_STREAM_ACT_H

#include "stream/stream.h"

/* Acts on the completed attempt. Returns RELEX_STOPPED after a token for the host. */
relex_status rx_act(relex_stream *stream, relex_batch *batch);

/* At the end of input: deals with text that yymore kept for a match that never came. */
relex_status rx_act_at_end(relex_stream *stream, relex_batch *batch);

#endif
