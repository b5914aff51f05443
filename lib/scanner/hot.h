/* The hot states of a DFA that is too large to build, or too large for lanes.
 *
 * The exact scanner shows its tokens to a lazy DFA that all streams share. From time to time the
 * states of that become a snapshot: a small DFA with a plan and tiers of its own, on which every
 * kernel runs, natively too. A token that leaves those states ends in the plan's unknown rule, so
 * it falls to the exact scanner, and the next snapshot has its states. If the lazy DFA overflows,
 * the input has no hot states, and streams do without for a while. */
#ifndef RX_SCANNER_HOT_H
#define RX_SCANNER_HOT_H

#include "automata/nfa.h"
#include "scanner/tier.h"

typedef struct rx_hot rx_hot;

/* All that it is given must outlive it. `base` is the scanner's own tier, which may have no DFA.
 * NULL when memory runs out. */
rx_hot *rx_hot_new(rx_tier *base, const rx_nfa *nfa, const bool *deliver);
void rx_hot_free(rx_hot *hot);

/* Makes `*held`, which is retained or NULL, the present snapshot, or NULL if there is none. */
void rx_hot_refresh(rx_hot *hot, rx_tier **held);

/* Whether it is collecting states for a first snapshot, and so must be shown every token. */
bool rx_hot_is_collecting(const rx_hot *hot);

/* Adds the states of the bytes that an attempt read from an entry, unless the snapshot `held` has
 * them. It never waits for another thread, and a failure only leaves it with no snapshot. */
void rx_hot_observe(rx_hot *hot, const rx_tier *held, uint32_t entry, const uint8_t *text,
                    size_t size);

/* Counts input, and does for the snapshot what rx_tier_advance does. */
void rx_hot_advance(rx_hot *hot, rx_tier **held, uint64_t bytes);

#endif
