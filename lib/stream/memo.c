#include "stream/memo.h"

#include "plan/kernel.h"

#include <stdlib.h>
#include <string.h>

enum { TOLERATED_OVERLAPS = 4, FREE_VISITS = 1 << 17, BYTES_PER_VISIT = 16 };

relex_status rx_memo_visit(rx_memo *memo, uint64_t offset, const void *state, size_t state_size,
                           const rx_verdict **known)
{
    if (!RX_RESERVE(&memo->key, sizeof offset + state_size))
        return RELEX_ERROR_MEMORY;
    memcpy(memo->key.items, &offset, sizeof offset);
    memcpy(memo->key.items + sizeof offset, state, state_size);
    uint32_t visit = rx_intern(&memo->visits, memo->key.items, sizeof offset + state_size);
    if (visit == RX_NO_ID || !RX_RESERVE(&memo->verdicts, memo->visits.keys.count))
        return RELEX_ERROR_MEMORY;
    *known = visit < memo->verdicts.count ? &memo->verdicts.items[visit] : NULL;
    return RELEX_OK;
}

void rx_memo_conclude(rx_memo *memo, rx_verdict verdict, uint64_t reach, uint64_t next)
{
    while (memo->verdicts.count < memo->visits.keys.count)
        memo->verdicts.items[memo->verdicts.count++] = verdict;

    if (memo->overlaps > 0 && next >= memo->horizon)
        rx_memo_free(memo);
    if (reach > next + RX_LONG_REREAD) {
        memo->horizon = RX_MAX(memo->horizon, reach);
        memo->overlaps += !memo->on;
        memo->on = memo->overlaps > TOLERATED_OVERLAPS;
    }
    /* Emptying bounds the memory. It costs each byte at most one more reading in each state. */
    bool crowded =
        memo->on &&
        memo->verdicts.count > FREE_VISITS + (memo->horizon - memo->emptied_at) / BYTES_PER_VISIT;
    if (crowded || (memo->on && next >= memo->stale_at)) {
        memo->sparseness += crowded ? 2 : 0;
        memo->emptied_at = next;
        rx_interner_free(&memo->visits);
        memo->verdicts.count = 0;
        memo->stale_at = memo->horizon;
    }
}

void rx_memo_free(rx_memo *memo)
{
    rx_interner_free(&memo->visits);
    free(memo->verdicts.items);
    free(memo->key.items);
    *memo = (rx_memo){0};
}
