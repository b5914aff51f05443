#include "stream/cells.h"

#include <stdlib.h>
#include <string.h>

bool rx_cells_grow(rx_cells *cells, size_t rows, uint32_t tag_count, size_t kept_rows)
{
    /* An odd number of cache lines spreads the cells of one row over the cache. */
    enum { CELLS_PER_LINE = 16 };
    size_t least = rows <= cells->pitch ? cells->pitch : RX_MAX(rows, 2 * cells->pitch);
    rx_cells grown = {NULL, ((least + CELLS_PER_LINE - 1) / CELLS_PER_LINE | 1) * CELLS_PER_LINE,
                      RX_MAX(RX_MAX(tag_count, cells->tag_count), 2)};
    grown.items = calloc(grown.pitch * grown.tag_count, sizeof *grown.items);
    if (!grown.items)
        return false;
    for (size_t tag = 0; tag < cells->tag_count; tag++)
        memcpy(grown.items + tag * grown.pitch, cells->items + tag * cells->pitch,
               RX_MIN(kept_rows, cells->pitch) * sizeof *grown.items);
    free(cells->items);
    *cells = grown;
    return true;
}

void rx_cells_free(rx_cells *cells)
{
    free(cells->items);
    *cells = (rx_cells){0};
}
