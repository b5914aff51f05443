/* The walk of abreast.h. Each round takes every run that goes on a stride further. This is compiled
 * once for each way to find the columns of a stride. */
#ifndef RX_CAPTURES_ABREAST_WALK_H
#define RX_CAPTURES_ABREAST_WALK_H

#include "captures/abreast/abreast.h"
#include "captures/abreast/rows.h"

#include <endian.h>

#ifndef AB
#define AB 11
#endif
enum { RX_ABREAST = AB, RX_STRIDE = RX_ABREAST_REACH };

/* Of the runs that walk together. */
enum { RX_MOST_RUNS = 256, RX_MOST_RUN_MARKS = 40 << 10 };

typedef struct rx_walker {
    const rx_rows *rows;
    const char *row, *first_running;
    uint32_t start;
    uint16_t size;
    uint16_t marks; /* where its own begin */
    uint32_t walked;
} rx_walker;

struct rx_abreast {
    _Alignas(64) uint8_t marks[RX_MOST_RUN_MARKS + RX_ABREAST_LONGEST + 3 * RX_STRIDE];
    rx_walker walkers[RX_MOST_RUNS], idle;
    rx_walker *queue[RX_MOST_RUNS + RX_ABREAST];
    bool uses_wide_vectors;
};

/* A stride's columns, which its marks replace. A pair counts in bytes, and is little-endian. */
typedef union rx_stride {
    _Alignas(RX_STRIDE) uint8_t singles[RX_STRIDE];
    uint16_t pairs[RX_STRIDE / 2];
} rx_stride;

/* The token has `left` more bytes. The column after them is that of its end. */
typedef void rx_find_columns_fn(rx_stride *columns, const rx_rows *rows, const uint8_t *text,
                                uint32_t left, bool pairs);

__attribute__((always_inline)) static inline const char *rx_walk_step(const char *row,
                                                                      rx_stride *stride, size_t at,
                                                                      bool pairs)
{
    if (pairs) {
        ptrdiff_t entry = *(const int32_t *)(row + stride->pairs[at]);
        stride->pairs[at] = htole16((uint16_t)entry);
        return row + (entry >> 16) * (ptrdiff_t)(RX_PAIR_UNIT * sizeof(int32_t));
    }
    ptrdiff_t entry = ((const int32_t *)row)[stride->singles[at]];
    stride->singles[at] = (uint8_t)entry;
    return row + (entry >> 8);
}

/* Appends to `kept`, which may be the same array, the walkers that go on; returns its new end. */
__attribute__((always_inline)) static inline rx_walker **
rx_walk_stride(rx_abreast *room, rx_walker *const *walkers, rx_walker **kept, const uint8_t *text,
               uint32_t at, bool pairs, rx_find_columns_fn *find_columns)
{
    rx_stride strides[RX_ABREAST];
    const char *row[RX_ABREAST];
#pragma GCC unroll 16
    for (size_t i = 0; i < RX_ABREAST; i++) {
        const rx_walker *walker = walkers[i];
        find_columns(&strides[i], walker->rows, text + at + walker->start, walker->size - at, pairs);
        row[i] = walker->row;
    }
    __asm__ volatile("" : "+m"(strides)); /* or gcc picks them out of the vectors */
    const size_t step_count = pairs ? RX_STRIDE / 2 : RX_STRIDE;
#pragma GCC unroll 2
    for (size_t step = 0; step < step_count; step++) {
#pragma GCC unroll 16
        for (size_t i = 0; i < RX_ABREAST; i++) {
            row[i] = rx_walk_step(row[i], &strides[i], step, pairs);
            __asm__ volatile("" : "+r"(row[i])); /* or gcc takes one run after another */
        }
    }
    __asm__ volatile("" ::: "memory"); /* or gcc keeps all that it has loaded of the walkers */
#pragma GCC unroll 16
    for (size_t i = 0; i < RX_ABREAST; i++) {
        rx_walker *walker = walkers[i];
        walker->row = row[i];
        walker->walked = at + RX_STRIDE;
        *kept = walker;
        kept += row[i] >= walker->first_running;
        memcpy(room->marks + at + walker->marks, &strides[i], RX_STRIDE);
    }
    return kept;
}

/* Walks the queue. The idle walker, which has stopped, fills up each round. */
__attribute__((always_inline)) static inline void rx_walk(rx_abreast *room, const uint8_t *text,
                                                          uint32_t count, bool pairs,
                                                          rx_find_columns_fn *find_columns)
{
    rx_walker **queue = room->queue;
    uint32_t at = 0;
    for (rx_walker **end = queue + count; end > queue; at += RX_STRIDE) {
        room->idle.start = (*queue)->start;
        for (size_t i = 0; i < RX_ABREAST; i++)
            end[i] = &room->idle;
        rx_walker **kept = queue;
        for (rx_walker **some = queue; some < end; some += RX_ABREAST)
            kept = rx_walk_stride(room, some, kept, text, at, pairs, find_columns);
        end = kept;
    }
}

#endif
