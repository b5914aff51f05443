/* The kernels that find where a gram may stand, written once for every width of vectors. */
#ifndef RX_FILTER_KERNEL_H
#define RX_FILTER_KERNEL_H

#include "filter/grams.h"
#include "support/simd/masks.h"

/* A kernel tests RX_MASK_BYTES places at a time, for which it reads so many bytes. */
enum { RX_KERNEL_REACH = RX_MASK_BYTES + RX_GRAM_BYTES - 1 };

typedef uint64_t rx_places_fn(const rx_literal_set *set, const uint8_t *bytes);

rx_suspects_fn rx_suspects_of_one_avx2, rx_suspects_of_one_avx512;
rx_suspects_fn rx_suspects_by_nibbles_avx2, rx_suspects_by_nibbles_avx512;

/* The gram of a lone literal is compared outright. */
RX_SIMD_INLINE uint64_t rx_places_of_one(const rx_literal_set *set, const uint8_t *bytes)
{
    uint64_t mask = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < RX_MASK_BYTES; at += RX_VECTOR_BYTES) {
        rx_vector differences = {0};
#pragma GCC unroll 4
        for (size_t i = 0; i < RX_GRAM_BYTES; i++)
            differences |= (rx_vector_load(bytes + at + i) | set->gram_fold[i]) ^ set->gram[i];
        mask |= rx_vector_bits(rx_vector_equal(differences, 0)) << at;
    }
    return mask;
}

#if RX_VECTOR_HAS_LOOK_UP
/* The method is Teddy's, from Hyperscan: two table shuffles test a byte against eight sets. */
RX_SIMD_INLINE uint64_t rx_places_by_nibbles(const rx_literal_set *set, const uint8_t *bytes)
{
    uint64_t mask = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < RX_MASK_BYTES; at += RX_VECTOR_BYTES) {
        rx_vector fits = ~(rx_vector){0};
#pragma GCC unroll 4
        for (size_t i = 0; i < RX_GRAM_BYTES; i++) {
            rx_vector some = rx_vector_load(bytes + at + i);
            fits &= rx_vector_look_up(set->low_nibbles[i], some & 0x0F) &
                    rx_vector_look_up(set->high_nibbles[i], some >> 4);
        }
        mask |= rx_vector_bits(rx_vector_equal(fits, 0)) << at;
    }
    return ~mask;
}
#endif

/* The last places are tested by a step that overlaps the one before, or else in a copy. */
RX_SIMD_INLINE rx_suspects rx_find_suspects(const rx_literal_set *set, const uint8_t *text,
                                            size_t size, size_t at, rx_places_fn *test)
{
    for (; at + RX_KERNEL_REACH <= size; at += RX_MASK_BYTES) {
        uint64_t mask = test(set, text + at);
        if (mask != 0)
            return (rx_suspects){at, mask};
    }
    size_t left = size > at ? size - at : 0;
    uint64_t mask = 0;
    if (left >= RX_GRAM_BYTES && size >= RX_KERNEL_REACH) {
        mask = test(set, text + size - RX_KERNEL_REACH) >> (RX_KERNEL_REACH - left);
    } else if (left >= RX_GRAM_BYTES) {
        uint8_t copy[RX_KERNEL_REACH] = {0};
        mask = test(set, memcpy(copy, text + at, left)) & UINT64_MAX >> (RX_KERNEL_REACH - left);
    }
    /* Only a short literal fits after the last gram. */
    for (size_t i = left < RX_GRAM_BYTES ? 0 : left - RX_GRAM_BYTES + 1; set->has_short && i < left;
         i++) {
        if (i == RX_MASK_BYTES)
            return mask != 0 ? (rx_suspects){at, mask}
                             : (rx_suspects){at + i, left > i + 1 ? 3 : 1};
        mask |= (uint64_t)(set->short_chains[text[at + i] | 0x20] != 0) << i;
    }
    return (rx_suspects){at, mask};
}

#endif
