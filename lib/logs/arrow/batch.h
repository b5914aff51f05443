/* Makes the structures of Arrow's C data interface. They own all that they point to. */
#ifndef RX_LOGS_ARROW_BATCH_H
#define RX_LOGS_ARROW_BATCH_H

#include "logs/arrow/table.h"

relex_status rx_arrow_make_schema(const rx_arrow_table *table, struct ArrowSchema *schema);

/* The pieces for the next batch, and the room that they will need. All zeros is none. */
typedef struct rx_pieces {
    rx_text bytes;
    size_t rows;
    struct rx_column_total {
        size_t text_size;
        bool has_values;
    } * columns;
    uint64_t unfit_values; /* of all batches */
} rx_pieces;

/* Takes whole pieces. False when memory runs out, which `bytes.failed` remembers. */
bool rx_pieces_add(rx_pieces *self, const rx_arrow_table *table, const char *bytes, size_t size);
void rx_pieces_free(rx_pieces *self);

/* Joins the pieces into a record batch, and drops them. RELEX_ERROR_LIMIT if a column has more text
 * than Arrow's offsets can count. */
relex_status rx_arrow_make_batch(const rx_arrow_table *table, rx_pieces *pieces,
                                 struct ArrowArray *batch);

#endif
