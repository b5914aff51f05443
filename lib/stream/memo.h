/* Keeps scanning linear when token after token looks far ahead over the same bytes.
 *
 * Two attempts that are in one state at one offset have the same future. So at every checkpoint an
 * attempt looks up its state, and either learns how it will end or leaves word for those after it
 * (after Reps, "Maximal-munch tokenization in linear time", with successes remembered too, for
 * trailing context). The memo stays off until long look-aheads overlap several times. */
#ifndef RX_STREAM_MEMO_H
#define RX_STREAM_MEMO_H

#include "relex/relex.h"
#include "support/interner.h"

/* The longest match of an attempt. */
typedef struct rx_verdict {
    uint64_t end;
    uint32_t rule;
} rx_verdict;

typedef struct rx_memo {
    bool on;
    uint32_t overlaps;
    uint64_t horizon;    /* as far as any long look-ahead went */
    uint32_t sparseness; /* checkpoints thin out when very many states pass each one */
    uint64_t emptied_at;
    uint64_t stale_at; /* the horizon when the memo was last emptied */
    rx_interner visits;
    RX_ARRAY(rx_verdict) verdicts; /* [visit]; those of the attempt in hand are still missing */
    RX_ARRAY(uint8_t) key;
} rx_memo;

static inline uint64_t rx_memo_next_checkpoint(const rx_memo *memo, uint64_t offset)
{
    return (offset | ((UINT64_C(64) << memo->sparseness) - 1)) + 1;
}

/* Sets `known` to the verdict of an earlier attempt that came this way, or to NULL. */
relex_status rx_memo_visit(rx_memo *memo, uint64_t offset, const void *state, size_t state_size,
                           const rx_verdict **known);

/* Ends an attempt that read as far as `reach`, and after which scanning goes on from `next`. */
void rx_memo_conclude(rx_memo *memo, rx_verdict verdict, uint64_t reach, uint64_t next);

void rx_memo_free(rx_memo *memo);

#endif
