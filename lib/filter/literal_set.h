/* Searches a text for many literals at once.
 *
 * Each literal is known by its gram: the four bytes in a row that seem the rarest, or all of it if
 * it is shorter. A kernel goes through the text and lists the places at which some gram may stand.
 * There the gram's hash leads to a few literals, each of which one vector compares. */
#ifndef RX_FILTER_LITERAL_SET_H
#define RX_FILTER_LITERAL_SET_H

#include "filter/grams.h"

/* False when memory runs out. */
bool rx_literal_set_build(rx_literal_set *set, const rx_literal *literals, uint32_t count,
                          rx_cpu_level cpu, rx_arena *arena);

/* The slow path of the next function, which goes on from the first suspects. */
size_t rx_literal_set_confirm(const rx_literal_set *set, const uint8_t *text, size_t size,
                              rx_suspects some);

/* The first place at which the gram of a literal that the text holds begins, or else `size`. */
static inline size_t rx_literal_set_find(const rx_literal_set *set, const uint8_t *text,
                                         size_t size)
{
    rx_suspects some = set->find_suspects(set, text, size, 0);
    return some.mask != 0 ? rx_literal_set_confirm(set, text, size, some) : size;
}

/* For each literal n that the text holds, it sets `seen[n]`, which must be 0, to 1 + a place within
 * its first occurrence, and lists n in `found`, in the order of those places. Returns their count.
 * `found` has room for one more than all the literals. */
uint32_t rx_literal_set_find_all(const rx_literal_set *set, const uint8_t *text, uint32_t size,
                                 uint32_t *seen, uint32_t *found);

#endif
