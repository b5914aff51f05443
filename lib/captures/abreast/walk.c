#include "captures/abreast/walk.h"

#include "captures/abreast/avx512.h"
#include "support/simd/masks.h"

#include <endian.h>

/* The column after a token's last is that of its end. */
static void find_columns(rx_abreast *room, const uint8_t *text, uint32_t count, bool pairs)
{
#ifdef __x86_64__
    if (room->uses_wide_vectors) {
        rx_find_columns_by_avx512(room, text, count, pairs);
        return;
    }
#endif
    for (uint32_t i = 0; i < count; i++) {
        const rx_walker *walker = room->queue[i];
        const uint8_t *column_of = walker->rows->column_of;
        const size_t row_size = walker->rows->column_count;
        rx_stride *stride = &room->strides[i];
        uint8_t bytes[RX_STRIDE + 1];
        memcpy(bytes, text + walker->start + walker->at, RX_STRIDE);
        bytes[RX_MIN(walker->size - walker->at, RX_STRIDE)] = '\n';
        if (pairs) {
#pragma GCC unroll 16
            for (size_t k = 0; k < RX_STRIDE; k += 2) {
                size_t pair = column_of[bytes[k]] * row_size + column_of[bytes[k + 1]];
                stride->pairs[k / 2] = (uint16_t)(pair * sizeof(int32_t));
            }
        } else {
#pragma GCC unroll 32
            for (size_t k = 0; k < RX_STRIDE; k++)
                stride->singles[k] = column_of[bytes[k]];
        }
    }
}

static inline const char *step_over_pair(const char *row, uint16_t *pair)
{
    ptrdiff_t entry = *(const int32_t *)(row + *pair);
    *pair = htole16((uint16_t)entry);
    return row + (entry >> 16) * (ptrdiff_t)(RX_PAIR_UNIT * sizeof(int32_t));
}

static inline const char *step_over_byte(const char *row, uint8_t *single)
{
    ptrdiff_t entry = ((const int32_t *)row)[*single];
    *single = (uint8_t)entry;
    return row + (entry >> 8);
}

__attribute__((always_inline)) static inline void stride_abreast(const char **rows,
                                                                 rx_stride *strides, bool pairs)
{
    const char *row[RX_ABREAST];
#pragma GCC unroll 16
    for (size_t i = 0; i < RX_ABREAST; i++)
        row[i] = rows[i];
    const size_t step_count = pairs ? RX_STRIDE / 2 : RX_STRIDE;
#pragma GCC unroll 32
    for (size_t step = 0; step < step_count; step++) {
#pragma GCC unroll 16
        for (size_t i = 0; i < RX_ABREAST; i++) {
            row[i] = pairs ? step_over_pair(row[i], &strides[i].pairs[step])
                           : step_over_byte(row[i], &strides[i].singles[step]);
            __asm__ volatile("" : "+r"(row[i]) : : "memory"); /* or gcc takes one after another */
        }
    }
#pragma GCC unroll 16
    for (size_t i = 0; i < RX_ABREAST; i++)
        rows[i] = row[i];
}

/* These are apart so that the runs can have all the registers. */
__attribute__((noinline)) static void stride_by_pairs(const char **rows, rx_stride *strides)
{
    stride_abreast(rows, strides, true);
}

__attribute__((noinline)) static void stride_by_bytes(const char **rows, rx_stride *strides)
{
    stride_abreast(rows, strides, false);
}

/* Lists the events, and returns how many walkers go on. */
static uint32_t end_round(rx_abreast *room, uint32_t count)
{
#ifdef __x86_64__
    if (room->uses_wide_vectors)
        return rx_end_round_by_avx512(room, count);
#endif
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        rx_walker *walker = room->queue[i];
        const uint8_t *marks = room->strides[i].singles;
        size_t next = walker->next;
        for (uint32_t bits = (uint32_t)rx_bytes_at_least(marks, 1); bits != 0; bits &= bits - 1) {
            room->marks[next] = marks[__builtin_ctz(bits)];
            room->places[next++] = (uint16_t)(walker->at + __builtin_ctz(bits));
        }
        walker->next = (uint16_t)next;
        kept = rx_end_stride(room, i, kept);
    }
    return kept;
}

void rx_walk(rx_abreast *room, const uint8_t *text, uint32_t count, bool pairs)
{
    for (uint32_t i = 0; i < count; i++) {
        rx_walker *walker = room->queue[i];
        room->rows[i] = walker->row;
        walker->at = 0;
        walker->next = walker->first;
    }
    while (count > 0) {
        find_columns(room, text, count, pairs);
        for (uint32_t idle = count; idle % RX_ABREAST != 0; idle++) {
            room->rows[idle] = room->rows[0];
            room->strides[idle] = room->strides[0];
        }
        for (uint32_t first = 0; first < count; first += RX_ABREAST)
            (pairs ? stride_by_pairs : stride_by_bytes)(room->rows + first, room->strides + first);
        count = end_round(room, count);
    }
}
