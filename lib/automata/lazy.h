/* The subset construction on demand, in a cache of bounded size.
 *
 * When the cache is full it is emptied, so only the state returned last is valid. No call but
 * rx_lazy_new allocates. States are as in rx_dfa, RX_DEAD among them. */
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

#endif
