/* Tests of 64 bytes at once, with no branch. Each gives a bit for each byte. A `least` is from 1
 * to 255. */
#ifndef RX_SUPPORT_BYTE_MASKS_H
#define RX_SUPPORT_BYTE_MASKS_H

#include <endian.h>
#include <stdint.h>
#include <string.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { RX_MASK_BYTES = 64 };

#ifdef __SSE2__
static inline uint64_t rx_bytes_at_least(const uint8_t *bytes, uint32_t least)
{
    uint64_t bits = 0;
#pragma GCC unroll 4
    for (unsigned i = 0; i < RX_MASK_BYTES; i += 16) {
        __m128i some = _mm_loadu_si128((const __m128i *)(bytes + i));
        __m128i raised = _mm_max_epu8(some, _mm_set1_epi8((char)least));
        bits |= (uint64_t)_mm_movemask_epi8(_mm_cmpeq_epi8(some, raised)) << i;
    }
    return bits;
}

static inline uint64_t rx_bytes_equal(const uint8_t *bytes, uint8_t wanted)
{
    uint64_t bits = 0;
#pragma GCC unroll 4
    for (unsigned i = 0; i < RX_MASK_BYTES; i += 16) {
        __m128i some = _mm_loadu_si128((const __m128i *)(bytes + i));
        bits |= (uint64_t)_mm_movemask_epi8(_mm_cmpeq_epi8(some, _mm_set1_epi8((char)wanted))) << i;
    }
    return bits;
}
#else
/* The bytes that, XORed with `flip`, are at least `least`. */
static inline uint64_t rx_flipped_at_least(const uint8_t *bytes, uint8_t flip, uint32_t least)
{
    const uint64_t ones = 0x0101010101010101U;
    const uint64_t tops = 0x80 * ones;
    uint64_t addend = (256 - least) * ones;
    uint64_t bits = 0;
    for (unsigned i = 0; i < RX_MASK_BYTES; i += 8) {
        uint64_t word;
        memcpy(&word, bytes + i, sizeof word);
        word = le64toh(word) ^ flip * ones;
        uint64_t low_sum = (word & ~tops) + (addend & ~tops);
        uint64_t carries = ((word & addend) | ((word | addend) & low_sum)) & tops;
        bits |= (carries * 0x0002040810204081U >> 56) << i;
    }
    return bits;
}

static inline uint64_t rx_bytes_at_least(const uint8_t *bytes, uint32_t least)
{
    return rx_flipped_at_least(bytes, 0, least);
}

static inline uint64_t rx_bytes_equal(const uint8_t *bytes, uint8_t wanted)
{
    return rx_flipped_at_least(bytes, (uint8_t)~wanted, UINT8_MAX);
}
#endif

#endif
