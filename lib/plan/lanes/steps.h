/* The fused automaton, laid out for native lanes. Those are bound by their loads and stores, and
 * then by the instructions between them.
 *
 * A table of pairs takes two bytes in a step, which halves all three. It grows with the square of
 * the columns, but only the pairs that the input holds are ever in the cache. An entry is
 * `row << 16 | second mark << 8 | first mark`, where rows count in units.
 *
 * Where that would be too large, a step takes one byte and an entry is `state << 8 | mark`. A row
 * has 256 places, so loading the next column over the mark gives the place of the next entry. */
#ifndef RX_PLAN_LANES_STEPS_H
#define RX_PLAN_LANES_STEPS_H

#include "plan/fused.h"

typedef struct rx_step_layout {
    bool pairs;
    uint32_t unit; /* bytes: of a place, or with pairs of a unit */
    uint32_t row;  /* places or units. With pairs it is odd, to spread the rows over the cache. */
    size_t bytes;
} rx_step_layout;

static inline uint32_t rx_pair_row(uint32_t columns, uint32_t unit)
{
    return (uint32_t)((sizeof(uint32_t) * columns * columns + unit - 1) / unit) | 1;
}

/* The most states that a table of pairs can have: in 4 MB, or in 8 where the input has been long
 * enough to tune for. Pairs are numbered by a signed multiply. */
static inline uint32_t rx_most_paired_states(const rx_fused *fused, bool is_tuned)
{
    uint32_t row = rx_pair_row(fused->column_count, is_tuned ? 128 : 64);
    return fused->column_count <= INT8_MAX ? UINT16_MAX / row : 0;
}

static inline rx_step_layout rx_step_layout_of(const rx_fused *fused)
{
    uint32_t columns = fused->column_count;
    size_t states = fused->state_count;
    for (uint32_t unit = 32; states <= rx_most_paired_states(fused, fused->is_tuned); unit *= 2) {
        uint32_t row = rx_pair_row(columns, unit);
        if (states * row <= UINT16_MAX)
            return (rx_step_layout){true, unit, row, states * row * unit};
    }
    uint32_t unit = columns <= 64 ? 1 : columns <= 128 ? 2 : 4;
    return (rx_step_layout){false, unit, 256, states * 256 * unit};
}

typedef struct rx_step_table {
    uint32_t *entries;
    void *mapping;
    size_t mapped_bytes;
} rx_step_table;

/* False when memory runs out. The table must be freed either way. */
bool rx_step_table_build(rx_step_table *table, const rx_fused *fused);

/* Accepts a table of all zeros. */
void rx_step_table_free(const rx_step_table *table);

#endif
