/* A piece is an rx_piece, and then a slice for each column, with that of _other last. A slice is
 * an rx_slice and then its values, unless all are null:
 *
 *   numbers and times   8 bytes for each row
 *   booleans            8 bytes, with a bit for each row
 *   strings             4 bytes for each row, which say where it ends; then all the text
 *
 * Nothing is aligned. */
#ifndef RX_LOGS_ARROW_PIECES_H
#define RX_LOGS_ARROW_PIECES_H

#include "logs/arrow/table.h"

_Static_assert(RX_BLOCK_CAPACITY <= 64, "a word has a bit for each row");

typedef struct rx_piece {
    uint32_t rows;
    uint32_t unfit_values;
} rx_piece;

typedef struct rx_slice {
    uint64_t valid; /* a bit for each row that is not null */
    uint64_t size;  /* of the values */
    uint64_t column;
} rx_slice;

/* The `append` of an rx_row_writer, with the table for its context. */
void rx_arrow_append_piece(void *table, rx_worker *worker, rx_text *out);

#endif
