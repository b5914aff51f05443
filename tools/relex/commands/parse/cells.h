/* Sorts the fields of a record into one value for each column. */
#ifndef RELEX_TOOL_CELLS_H
#define RELEX_TOOL_CELLS_H

#include "commands/parse/columns.h"
#include "json/fields.h"

typedef struct cell_notes {
    buffer text;     /* a value that had to be made, or copied */
    bool is_array;   /* `text` holds one, which is not closed yet */
    bool was_filled; /* by any record */
} cell_notes;

/* One for each thread. */
typedef struct cell_row {
    const column_list *columns;
    relex_field *values; /* without text if the record has none; `capture` is the column */
    cell_notes *notes;
    buffer others;
    json_scratch scratch;
    relex_fields *inner;
} cell_row;

cell_row cell_row_new(const column_list *columns);
void cell_row_free(cell_row *self);

/* The values last until the next call, and no longer than the record's. */
void fill_cells(cell_row *self, const log_record *record, const char *file);

#endif
