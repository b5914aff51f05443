#include "automata/incoming.h"

static uint32_t busiest(const uint32_t *counts, uint32_t state_count)
{
    uint32_t best = RX_DEAD;
    for (uint32_t state = 0; state < state_count; state++) {
        if (counts[state] > counts[best])
            best = state;
    }
    return best;
}

bool rx_incoming_init(rx_incoming *incoming, const rx_dfa *dfa, rx_omission omission,
                      rx_arena *arena)
{
    uint32_t count = dfa->state_count;
    uint32_t width = dfa->classes.count;
    uint32_t *from = RX_NEW(arena, uint32_t, (size_t)count + 2);
    if (!from)
        return false;
    /* This is a counting sort. The edges into s are counted in from[s + 2] and placed by from[s +
     * 1], which leaves from[s] at the start of list s. */
    for (size_t cell = 0; cell < (size_t)count * width; cell++)
        from[dfa->next[cell] + 2]++;
    uint32_t omitted = omission == RX_OMIT_DEAD ? RX_DEAD : busiest(from + 2, count);
    from[omitted + 2] = 0;
    for (uint32_t state = 0; state < count; state++)
        from[state + 2] += from[state + 1];

    uint32_t *edges = RX_NEW(arena, uint32_t, from[count + 1]);
    for (uint32_t state = 0; edges && state < count; state++) {
        const uint32_t *row = rx_dfa_row(dfa, state);
        for (uint32_t column = 0; column < width; column++) {
            if (row[column] != omitted)
                edges[from[row[column] + 1]++] = state << 8 | column;
        }
    }
    *incoming = (rx_incoming){from, edges, omitted};
    return edges != NULL;
}
