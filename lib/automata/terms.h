/* Regular expressions on their way to becoming text. Equal terms have equal numbers, and each
 * knows how long it will be, so one that doubles at every step is refused before it is written.
 *
 * Running out of memory sticks; from then on every result is RX_EMPTY_TERM. */
#ifndef RX_AUTOMATA_TERMS_H
#define RX_AUTOMATA_TERMS_H

#include "regex/byteset.h"
#include "support/interner.h"

enum { RX_EMPTY_TERM = 0 }; /* the empty string */

typedef struct rx_term_extent {
    uint64_t size; /* in bytes */
    uint32_t nesting;
} rx_term_extent;

typedef struct rx_terms {
    rx_interner terms, sets;
    RX_ARRAY(rx_term_extent) extents; /* [term] */
    uint32_t max_repeat;
    bool failed;
} rx_terms;

rx_terms rx_terms_new(uint32_t max_repeat);
void rx_terms_free(rx_terms *terms);

uint32_t rx_term_bytes(rx_terms *terms, const rx_byteset *bytes);
uint32_t rx_term_sequence(rx_terms *terms, uint32_t left, uint32_t right);
uint32_t rx_term_choice(rx_terms *terms, uint32_t left, uint32_t right);
uint32_t rx_term_star(rx_terms *terms, uint32_t body);

rx_term_extent rx_term_extent_of(const rx_terms *terms, uint32_t id);

/* The term as a pattern. NULL when memory runs out. */
const char *rx_term_spell(const rx_terms *terms, uint32_t id, rx_arena *arena);

#endif
