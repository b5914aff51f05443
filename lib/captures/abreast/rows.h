/* A tagged DFA, laid out for runs that may not branch (abreast.h).
 *
 * A step reads a byte and writes a mark, which stands for the moves of its edge; 0 is for none. A
 * token holds no newline, so that byte stands for its end. Bytes that an edge skips have rows of
 * their own. An entry gives the distance to the next row, so a run needs only one pointer, and
 * runs of different rules can take the same steps. */
#ifndef RX_CAPTURES_ABREAST_ROWS_H
#define RX_CAPTURES_ABREAST_ROWS_H

#include "support/arena.h"
#include "support/array.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum { RX_MOST_MARKS = 256, RX_PAIR_UNIT = 32 /* entries */ };

/* With single steps, an entry is `distance in bytes << 8 | mark`. With pairs, a step takes two
 * bytes, and it is `distance in units << 16 | second mark << 8 | first mark`. */
typedef struct rx_row_table {
    const int32_t *entries; /* of row 0 */
    uint32_t row_size;      /* in entries, with its loop */
} rx_row_table;

/* Just before each row lies its loop: the set of the ASCII bytes that stay in it and make no mark.
 * A byte's low four bits pick one of these, and the next three a bit of it. */
typedef struct rx_row_loop {
    uint8_t high_bits[16];
} rx_row_loop;

enum { RX_LOOP_ENTRIES = sizeof(rx_row_loop) / sizeof(int32_t) };

static inline const rx_row_loop *rx_loop_of_row(const void *row)
{
    return (const rx_row_loop *)row - 1;
}

/* In place of a mark: the run has failed, or needs a state or a mark that there is not. */
enum { RX_NO_RESULT = -1 };

typedef struct rx_rows {
    _Alignas(64) uint8_t column_of[256];
    uint32_t column_count, row_count;
    uint32_t start, second_start; /* the second is RX_STATE_FAILED if there is none */
    uint32_t first_running;       /* no step leaves the rows before it, or has a mark */
    const int16_t *last_marks;    /* [each of those]: for the token's end, or RX_NO_RESULT */
    uint32_t mark_count;
    uint16_t list_of[RX_MOST_MARKS]; /* [mark]: its moves */
    rx_row_table singles;
    const struct rx_shuffles *shuffles; /* or NULL */
    rx_arena arena;
    size_t bytes;

    /* These alone change. */
    _Atomic uint64_t bytes_read;
    int32_t *_Atomic pairs;
} rx_rows;

/* Accepts NULL. */
void rx_rows_free(rx_rows *rows);

/* The table of pairs, for a caller that is about to read so many bytes. It has no entries until
 * enough have been read to repay making it, nor ever if it would pass 4 MB. */
rx_row_table rx_rows_pairs(rx_rows *rows, uint64_t bytes);

#endif
