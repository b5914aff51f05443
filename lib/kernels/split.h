/* Finds the lines of a block, at one width of vectors (support/simd/masks.h). */
#ifndef RX_KERNELS_SPLIT_H
#define RX_KERNELS_SPLIT_H

#include "support/simd/masks.h"

enum { RX_MOST_LINES = 2048 }; /* of a block */

/* Lists where lines start, and returns how many of them are whole. It looks at whole masks only,
 * and may write RX_MASK_BYTES entries too many. */
RX_SIMD_INLINE uint32_t rx_split_lines(uint16_t *starts, const uint8_t *text, uint32_t size)
{
    const uint64_t stopper = UINT64_C(1) << 63;
    size_t count = 0;
    starts[0] = 0;
    for (size_t at = 0; at + RX_MASK_BYTES <= size && count < RX_MOST_LINES; at += RX_MASK_BYTES) {
        uint64_t newlines = rx_bytes_equal(text + at, '\n');
        /* Two entries are written even for none, since their number is not easy to predict. */
        do {
#pragma GCC unroll 2
            for (size_t i = 0; i < 2; i++) {
                starts[count + 1] =
                    (uint16_t)(at + 1 + (size_t)__builtin_ctzll(newlines | stopper));
                count += newlines != 0;
                newlines &= newlines - 1;
            }
        } while (newlines != 0);
    }
    return count < RX_MOST_LINES ? (uint32_t)count : RX_MOST_LINES;
}

uint32_t rx_split_lines_avx2(uint16_t *starts, const uint8_t *text, uint32_t size);

#endif
