/* Fills a batch: by a kernel where one can go, and by the exact scanner where none can. */
#ifndef RX_STREAM_SCAN_H
#define RX_STREAM_SCAN_H

#include "stream/stream.h"

/* Empties a batch and points it at where the stream stands. */
void rx_stream_open_batch(relex_stream *stream, relex_batch *batch);

/* Appends to the batch until scanning reaches `goal`. No match starts at or past `until`. Returns
 * RELEX_NEED_INPUT if the view ran out first, and RELEX_STOPPED after a token for the host. */
relex_status rx_stream_scan(relex_stream *stream, relex_batch *batch, uint64_t goal,
                            uint64_t until);

#endif
