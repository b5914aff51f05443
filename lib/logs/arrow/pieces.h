/* A piece is an rx_piece, and then a slice for each column, with that of _other last. A slice is
 * an rx_slice and then its values, unless all are null:
 *
 *   numbers and times   8 bytes for each row
 *   booleans            8 bytes, with a bit for each row
 *   strings             4 bytes for each row, which say where it ends; then all the text
 *   strings as views    an rx_string_view for each row; then the text of the long ones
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

/* Arrow's view of a string is four words. The first is its size. A short text fills the rest, with
 * zeros after it. A long one has its first four bytes there, the number of its buffer, which is
 * always 0 here, and its offset in that. */
typedef uint32_t rx_string_view __attribute__((vector_size(16)));

enum { RX_LONGEST_SHORT_TEXT = sizeof(rx_string_view) - sizeof(uint32_t) };

/* The bytes for each row that come before the text in a slice of strings. */
static inline size_t rx_string_head_size(const rx_arrow_table *table)
{
    return table->flags & RELEX_ARROW_STRING_VIEWS ? sizeof(rx_string_view) : sizeof(uint32_t);
}

/* The `append` of an rx_row_writer, with the table for its context. */
void rx_arrow_append_piece(void *context, rx_worker *worker, rx_text *out);

#endif
