#include "captures/abreast/rows.h"

#include <stdlib.h>
#include <string.h>

enum { BYTES_PER_PAIR_ENTRY = 8 /* that repay filling it */ };

void rx_rows_free(rx_rows *rows)
{
    if (!rows)
        return;
    rx_arena_free(&rows->arena);
    free(rows->pairs);
    free(rows);
}

/* The entries of a row that begin with one single step. */
static void fill_seconds(int32_t *out, const rx_rows *rows, const int32_t *row, int32_t first,
                         int32_t row_units)
{
    const int32_t row_bytes = (int32_t)(rows->singles.row_size * sizeof first);
    const int32_t *middle = (const int32_t *)((const char *)row + (first >> 8));
    for (size_t i = 0; i < rows->column_count; i++) {
        if (i > 0 && middle[i] == middle[i - 1]) {
            out[i] = out[i - 1];
            continue;
        }
        int32_t distance = ((first >> 8) + (middle[i] >> 8)) / row_bytes * row_units;
        out[i] = distance * 65536 + (middle[i] & 0xFF) * 256 + (first & 0xFF);
    }
}

static void fill_pairs(int32_t *table, const rx_rows *rows, uint32_t row_units)
{
    const size_t columns = rows->column_count;
    for (size_t row = 0; row < rows->row_count; row++) {
        const int32_t *firsts = rows->singles.entries + row * rows->singles.row_size;
        int32_t *out = mempcpy(table + row * row_units * RX_PAIR_UNIT, rx_loop_of_row(firsts),
                               sizeof(rx_row_loop));
        for (size_t i = 0; i < columns; i++, out += columns) {
            if (i > 0 && firsts[i] == firsts[i - 1])
                memcpy(out, out - columns, columns * sizeof *out);
            else
                fill_seconds(out, rows, firsts, firsts[i], (int32_t)row_units);
        }
    }
}

rx_row_table rx_rows_pairs(rx_rows *rows, uint64_t bytes)
{
    /* An odd number of units spreads the rows over the cache. */
    uint32_t entries = RX_LOOP_ENTRIES + rows->column_count * rows->column_count;
    uint32_t row_units = (entries + RX_PAIR_UNIT - 1) / RX_PAIR_UNIT | 1;
    int32_t *table = atomic_load_explicit(&rows->pairs, memory_order_acquire);
    if (!table && rows->column_count <= INT8_MAX && rows->row_count * row_units <= INT16_MAX) {
        size_t count = (size_t)rows->row_count * row_units * RX_PAIR_UNIT;
        uint64_t price = count * BYTES_PER_PAIR_ENTRY;
        uint64_t before = atomic_fetch_add_explicit(&rows->bytes_read, bytes, memory_order_relaxed);
        if (before < price && before + bytes >= price && (table = malloc(count * sizeof *table))) {
            fill_pairs(table, rows, row_units);
            atomic_store_explicit(&rows->pairs, table, memory_order_release);
        }
    }
    return (rx_row_table){table ? table + RX_LOOP_ENTRIES : NULL, row_units * RX_PAIR_UNIT};
}
