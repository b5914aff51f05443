/* The exact scanner's search for one match, across chunks and in linear time. It is the reference
 * for the kernels, takes the tokens that they leave, and is the whole of the lazy back end. */
#ifndef RX_STREAM_EXACT_H
#define RX_STREAM_EXACT_H

#include "scanner/scanner.h"
#include "stream/heads.h"
#include "stream/input.h"
#include "stream/place.h"

/* The match that has been begun, and may have to resume in a later chunk. */
typedef struct rx_attempt {
    bool begun;
    uint32_t state;
    uint64_t reach;
    rx_verdict best;
} rx_attempt;

/* All zeros is ready. */
typedef struct rx_exact {
    rx_attempt attempt;
    rx_memo memo;
    rx_heads heads;
    rx_lazy *lazy;
    RX_ARRAY(uint8_t) parked; /* the key of the attempt's state, while it is in no lazy cache */
} rx_exact;

/* Completes the attempt at `place`, or returns RELEX_NEED_INPUT. RELEX_ERROR_LIMIT if the token and
 * its look-ahead pass `most_bytes`. */
relex_status rx_exact_find(rx_exact *exact, const relex_scanner *scanner, const rx_place *place,
                           const rx_input *input, uint64_t most_bytes);

/* Where the token of the completed attempt ends, once its trailing context is cut off. */
relex_status rx_exact_cut(rx_exact *exact, const relex_scanner *scanner, const rx_place *place,
                          const rx_view *view, uint64_t *end);

/* Closes the attempt, after which scanning goes on from `next`. */
void rx_exact_conclude(rx_exact *exact, uint64_t next);

/* Whether the next token must be the exact scanner's too. */
static inline bool rx_exact_is_busy(const rx_exact *exact)
{
    return exact->attempt.begun || exact->memo.on;
}

/* Readies it to go on without its lazy cache, or with another. False when memory runs out. */
bool rx_exact_park(rx_exact *exact);

/* Drops what was learnt of the input. */
void rx_exact_forget(rx_exact *exact);

/* Drops what was learnt of the scanner too. */
void rx_exact_free(rx_exact *exact);

#endif
