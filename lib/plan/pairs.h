/* The fused automaton over two bytes at a time, for native lanes.
 *
 * The lanes are bound by their loads and stores, and this halves both. The table grows with the
 * square of the classes, but only the pairs that the input holds are ever in the cache. An entry
 * is `row << 16 | second mark << 8 | first mark`, where rows count in units. */
#ifndef RX_PLAN_PAIRS_H
#define RX_PLAN_PAIRS_H

#include "plan/fused.h"

typedef struct rx_pair_layout {
    uint32_t unit; /* entries; with 8, the processor's addressing does the multiplication */
    uint32_t row;  /* units from one row to the next: odd, to spread the rows over the cache */
    size_t bytes;  /* 0 if the automaton is too large for pairs */
} rx_pair_layout;

static inline rx_pair_layout rx_pair_layout_of(const rx_fused *fused)
{
    enum { MOST_COLUMNS = 127 }; /* pairs are numbered by a signed multiply */
    for (uint32_t unit = 8; fused->column_count <= MOST_COLUMNS && unit <= 16; unit *= 2) {
        uint32_t row = (fused->column_count * fused->column_count + unit - 1) / unit | 1;
        size_t units = (size_t)fused->state_count * row;
        if (units <= UINT16_MAX)
            return (rx_pair_layout){unit, row, units * unit * sizeof(uint32_t)};
    }
    return (rx_pair_layout){0};
}

typedef struct rx_pair_table {
    uint32_t *entries;
    void *mapping;
    size_t mapped_bytes;
} rx_pair_table;

/* False when memory runs out. The table must be freed either way. */
bool rx_pair_table_build(rx_pair_table *table, const rx_fused *fused);

/* Accepts a table of all zeros. */
void rx_pair_table_free(const rx_pair_table *table);

#endif
