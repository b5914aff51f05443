/* A DFA that classifies a line. It ends in a verdict: an absorbing state that names the rule which
 * matches. Verdicts have the lowest numbers, and the first says that the line must be left to a
 * slower engine.
 *
 * The table has a column for each byte, which saves a look-up of its class, and one for the end of
 * the text. Real text touches few columns, and in each of them states that follow one another lie
 * together, so even a large automaton takes little of the cache.
 *
 * One thread may add edges while others read, because an edge only ever changes from
 * RX_NO_VERDICT. */
#ifndef RX_AUTOMATA_VERDICTS_H
#define RX_AUTOMATA_VERDICTS_H

#include <stddef.h>
#include <stdint.h>

enum {
    RX_NO_VERDICT = 0,
    RX_VERDICT_COLUMNS = 257,
    RX_COLUMN_GRAIN = 32, /* the entries in a cache line */
    RX_MOST_VERDICT_STATES = 65536 - RX_COLUMN_GRAIN
};

typedef struct rx_verdict_dfa {
    uint16_t *edges; /* [symbol * capacity + state] */
    uint16_t capacity;
    uint32_t start, first_undecided;
} rx_verdict_dfa;

static inline uint16_t *rx_verdict_column(const rx_verdict_dfa *dfa, size_t symbol)
{
    return dfa->edges + symbol * dfa->capacity;
}

static inline uint32_t rx_verdict_step(const rx_verdict_dfa *dfa, size_t state, size_t symbol)
{
    return __atomic_load_n(&rx_verdict_column(dfa, symbol)[state], __ATOMIC_RELAXED);
}

/* For at least so many states, if that is possible. An odd number of cache lines spreads the edges
 * of one state over the cache. */
static inline uint16_t rx_verdict_capacity_for(size_t state_count)
{
    size_t lines = (state_count + RX_COLUMN_GRAIN - 1) / RX_COLUMN_GRAIN | 1;
    return state_count < RX_MOST_VERDICT_STATES ? (uint16_t)(lines * RX_COLUMN_GRAIN)
                                                : RX_MOST_VERDICT_STATES;
}

static inline size_t rx_verdict_bytes(const rx_verdict_dfa *dfa)
{
    return (size_t)RX_VERDICT_COLUMNS * dfa->capacity * sizeof *dfa->edges;
}

/* Makes each verdict lead to itself. */
static inline void rx_verdicts_fill(const rx_verdict_dfa *dfa)
{
    for (size_t symbol = 0; symbol < RX_VERDICT_COLUMNS; symbol++)
        for (uint32_t verdict = 0; verdict < dfa->first_undecided; verdict++)
            rx_verdict_column(dfa, symbol)[verdict] = (uint16_t)verdict;
}

#endif
