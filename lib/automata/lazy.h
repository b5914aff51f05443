/* A lazy DFA for lex rules: the subset construction on demand, in a cache of bounded size.
 *
 * When the cache is full it is emptied, so only the state returned last is valid. No call but
 * rx_lazy_new allocates. States are as in rx_dfa, RX_DEAD among them.
 *
 * program/explorer.h does the same for patterns, whose threads also carry guards and tags. Lex
 * rules need neither, and this makes their states two to six times as fast, in less memory. */
#ifndef RX_AUTOMATA_LAZY_H
#define RX_AUTOMATA_LAZY_H

#include "automata/nfa.h"

typedef struct rx_lazy rx_lazy; /* one thread at a time */

/* The cache takes `bytes`, or what a few states need if that is more. NULL without memory. */
rx_lazy *rx_lazy_new(const rx_nfa *nfa, size_t bytes);
void rx_lazy_free(rx_lazy *lazy);

uint32_t rx_lazy_start(rx_lazy *lazy, uint32_t entry);
uint32_t rx_lazy_step(rx_lazy *lazy, uint32_t state, unsigned byte);
uint32_t rx_lazy_accept(const rx_lazy *lazy, uint32_t state);

/* True if every byte leads from here to the dead state. */
bool rx_lazy_is_last(const rx_lazy *lazy, uint32_t state);

/* Bytes that are equal for equal states, however often the cache was emptied between them. */
const void *rx_lazy_key(const rx_lazy *lazy, uint32_t state, size_t *size);

/* The state that has this key, which may come from another cache for the same NFA. */
uint32_t rx_lazy_state_of(rx_lazy *lazy, const uint32_t *key, size_t size);

/* How many states it holds, and how often it has been emptied. */
uint32_t rx_lazy_state_count(const rx_lazy *lazy);
uint64_t rx_lazy_flushes(const rx_lazy *lazy);

/* A guess at the rule that is making the most states, or 0. */
uint32_t rx_lazy_busiest_rule(rx_lazy *lazy);

/* The states that it holds, as a DFA. Each edge to a state that it lacks leads to one more, which
 * accepts `unknown_rule` and goes no further. RELEX_ERROR_LIMIT if even the start states do not
 * fit. Free the DFA whatever the result. */
relex_status rx_lazy_export(rx_lazy *lazy, uint32_t unknown_rule, rx_dfa *dfa);

#endif
