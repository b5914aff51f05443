/* The captures of a batch: a column for each tag, and in it a cell for each token. A cell holds a
 * position in the batch's text, or RX_UNSET for the start of a capture that took no part. */
#ifndef RX_STREAM_CELLS_H
#define RX_STREAM_CELLS_H

#include "program/program.h"

/* All zeros is empty. */
typedef struct rx_cells {
    uint32_t *items; /* [tag * pitch + row] */
    size_t pitch;
    uint32_t tag_count;
} rx_cells;

bool rx_cells_grow(rx_cells *cells, size_t rows, uint32_t tag_count, size_t kept_rows);

/* Makes room for so many rows and tags, and keeps the first `kept_rows`. False when memory runs
 * out.
 */
static inline bool rx_cells_reserve(rx_cells *cells, size_t rows, uint32_t tag_count,
                                    size_t kept_rows)
{
    return (rows <= cells->pitch && tag_count <= cells->tag_count) ||
           rx_cells_grow(cells, rows, tag_count, kept_rows);
}

/* These two convert between a row and bounds that count from its token's start. */
static inline void rx_cells_put_row(const rx_cells *cells, size_t row, const uint32_t *bounds,
                                    uint32_t tag_count, uint32_t start)
{
    const size_t pitch = cells->pitch;
    uint32_t *cell = cells->items + row;
    for (uint32_t tag = 0; tag < tag_count; tag += 2, cell += 2 * pitch) {
        cell[0] = (bounds[tag] + start) | -(uint32_t)(bounds[tag] == RX_UNSET);
        cell[pitch] = bounds[tag + 1] + start;
    }
}

static inline void rx_cells_get_row(const rx_cells *cells, size_t row, uint32_t *bounds,
                                    uint32_t tag_count, uint32_t start)
{
    const size_t pitch = cells->pitch;
    const uint32_t *cell = cells->items + row;
    for (uint32_t tag = 0; tag < tag_count; tag += 2, cell += 2 * pitch) {
        uint32_t unset = -(uint32_t)(cell[0] == RX_UNSET);
        bounds[tag] = (cell[0] - start) | unset;
        bounds[tag + 1] = (cell[pitch] - start) | unset;
    }
}

static inline void rx_cells_move_row(const rx_cells *cells, size_t from, size_t to,
                                     uint32_t tag_count)
{
    const size_t pitch = cells->pitch;
    for (uint32_t *column = cells->items; tag_count > 0; tag_count--, column += pitch)
        column[to] = column[from];
}

void rx_cells_free(rx_cells *cells);

#endif
