/* The stage that picks columns: it replaces each record by a row with one value for each column.
 * A row is a record like any other, with a layout that has the columns' names and no kind. */
#ifndef RX_LOGS_WRITE_CELLS_H
#define RX_LOGS_WRITE_CELLS_H

#include "logs/records/block.h"
#include "logs/write/columns.h"
#include "logs/write/writer.h"

enum { RX_REMEMBERED_KEYS = 64 };

/* One for each thread. */
typedef struct rx_cell_sorter {
    const rx_columns *columns;
    relex_format format;
    rx_layout layout;
    rx_arena arena;
    rx_value *empty_row;
    bool *was_filled; /* for each column that is guessed: by any record */

    /* Working memory */
    rx_text *arrays; /* for each column, the JSON of a repeated name's values */
    RX_ARRAY(rx_name) other_names;
    RX_ARRAY(rx_value) other_values;
    uint32_t recent_keys[RX_REMEMBERED_KEYS]; /* of the last record's fields, by their place */
    rx_text key, json;
} rx_cell_sorter;

/* False when memory runs out. It must be freed either way, and may be if it is all zeros. */
bool rx_cell_sorter_init(rx_cell_sorter *self, const rx_columns *columns, relex_format format);
void rx_cell_sorter_free(rx_cell_sorter *self);

/* In JSON, unmatched records stay as they are. Elsewhere they are left out unless _kind is a
 * column, since nothing else tells them from the others. `members` is working memory. */
void rx_pick_columns(rx_cell_sorter *self, rx_block *block, rx_value file, rx_writer *writer,
                     relex_fields *members);

static inline bool rx_shows_unmatched(const rx_columns *columns, relex_format format)
{
    return format == RELEX_FORMAT_JSONL || columns->list.count == 0 ||
           columns->kind != RELEX_NOT_FOUND;
}

#endif
