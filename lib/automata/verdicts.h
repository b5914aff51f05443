/* A DFA that reads a line and ends in a verdict: a state that no byte leaves. Verdicts have the
 * lowest numbers, and the first says that the line must be left to something slower.
 *
 * The table is by columns. Text touches few of them, and in those the states that follow one
 * another lie together, so even a very large automaton takes little of the cache.
 *
 * One thread may add edges and columns while others read: an edge only ever changes from
 * RX_NO_VERDICT, and a column comes filled. */
#ifndef RX_AUTOMATA_VERDICTS_H
#define RX_AUTOMATA_VERDICTS_H

#include <stddef.h>
#include <stdint.h>

enum { RX_NO_VERDICT = 0 };

typedef struct rx_verdict_dfa {
    uint32_t *columns[257]; /* [byte][state]; last, for some, a column for the end of the text */
    uint32_t start, first_undecided;
} rx_verdict_dfa;

static inline uint32_t rx_verdict_step(const rx_verdict_dfa *dfa, size_t state, size_t symbol)
{
    const uint32_t *column = __atomic_load_n(&dfa->columns[symbol], __ATOMIC_ACQUIRE);
    return __atomic_load_n(&column[state], __ATOMIC_RELAXED);
}

/* The words from one column to the next, for so many states. An odd number of cache lines spreads
 * the entries of one state over the cache. */
static inline size_t rx_verdict_column_words(size_t state_count)
{
    return ((state_count / 16 + 1) | 1) * 16;
}

#endif
