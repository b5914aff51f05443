/* Reads and decodes on a thread of its own, while the chunk before is scanned. */
#ifndef RX_LOGS_DECODE_READAHEAD_H
#define RX_LOGS_DECODE_READAHEAD_H

#include "logs/decode/origin.h"

typedef struct rx_readahead rx_readahead;

/* The layers are the thread's until it is stopped or has reached their end. NULL if it cannot be
 * started, and then plain reads can go on. */
rx_readahead *rx_readahead_start(rx_layer *top, rx_origin *origin, size_t chunk_size);

/* With `cancels` the thread gives up waiting for a pipe, after which the layers cannot go on. */
void rx_readahead_stop(rx_readahead *ahead, bool cancels);

/* Takes back the last chunk and gives the next. RELEX_NEED_INPUT means that the input itself has
 * paused; the call after that waits for it. */
relex_status rx_readahead_next(rx_readahead *ahead, const char **bytes, size_t *size);

#endif
