/* The fused automaton over two bytes at a time.
 *
 * The lanes are bound by their loads and stores, and this halves both. The table grows with the
 * square of the classes, but only the pairs that the input holds are ever in the cache. An entry
 * is `row << 16 | second mark << 8 | first mark`, where rows count in units. */
#ifndef RX_JIT_PAIRS_H
#define RX_JIT_PAIRS_H

#include "plan/fused.h"

/* The kernel finds the table through a pointer of this name, which is set once it is linked. */
#define PAIRS_SYMBOL "rx_pairs"

typedef struct pair_layout {
    uint32_t unit; /* entries; with 8, the processor's addressing does the multiplication */
    uint32_t row;  /* units from one row to the next: odd, to spread the rows over the cache */
    size_t bytes;  /* 0 if the automaton is too large for pairs */
} pair_layout;

pair_layout pair_layout_of(const rx_fused *fused);

typedef struct pair_table {
    uint32_t *entries;
    void *mapping;
    size_t mapped_bytes;
} pair_table;

/* False when memory runs out. The table must be freed either way. */
bool pair_table_build(pair_table *table, const rx_fused *fused);

/* Accepts a table of all zeros. */
void pair_table_free(const pair_table *table);

#endif
