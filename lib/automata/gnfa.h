/* A generalised NFA: its edges carry terms, and it has one way in and one way out. */
#ifndef RX_AUTOMATA_GNFA_H
#define RX_AUTOMATA_GNFA_H

#include "automata/terms.h"
#include "relex/relex.h"

enum { RX_GNFA_SOURCE, RX_GNFA_SINK, RX_GNFA_FIRST_INNER };

typedef struct rx_gnfa rx_gnfa;

/* `state_count` includes source and sink. NULL when memory runs out. */
rx_gnfa *rx_gnfa_new(rx_terms *terms, uint32_t state_count);
void rx_gnfa_free(rx_gnfa *gnfa);

/* Adds the term to the edge between two states. Running out of memory sticks, in the terms. */
void rx_gnfa_add(rx_gnfa *gnfa, uint32_t from, uint32_t to, uint32_t term);

/* Removes every inner state, and gives the term that is left. Each must lie on a path from source
 * to sink. RELEX_ERROR_LIMIT once the edges have grown by more than `max_growth` bytes. */
relex_status rx_gnfa_reduce(rx_gnfa *gnfa, uint64_t max_growth, uint32_t *term);

#endif
