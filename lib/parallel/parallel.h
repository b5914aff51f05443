/* Threads on one input: the lanes' idea at a larger size. */
#ifndef RX_PARALLEL_PARALLEL_H
#define RX_PARALLEL_PARALLEL_H

#include "parallel/piece.h"

typedef struct rx_consumer {
    relex_batch_fn *work, *commit;
    void *context;
} rx_consumer;

/* Scans the supply from where the stream stands, until it ends or a token takes one thread, as
 * those at seams and swaps do. Does nothing if threads cannot help. False if a callback stopped it.
 */
bool rx_scan_in_parallel(relex_stream *stream, const rx_supply *supply, unsigned threads,
                         rx_consumer consumer);

#endif
