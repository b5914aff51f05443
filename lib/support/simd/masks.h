/* Tests of many bytes at once, with no branch. A mask has a bit for each byte, the first lowest.
 *
 * An rx_vector holds RX_VECTOR_BYTES bytes and takes C's operators: `v | 0x20`, `v >> 4`, `a & b`.
 * A test gives a vector with 0xFF for each byte that passed and 0 for the others. Tests combine
 * with `|`, `&` and `~`. The file of each instruction set supplies the two other operations:
 *
 *     rx_vector_bits(passed)             the mask of a test
 *     rx_vector_look_up(table, nibbles)  table[n] for each byte n, which must be below 16;
 *                                        it exists only if RX_VECTOR_HAS_LOOK_UP
 *
 * By default the code runs on every processor that the build is for. A source file gets wider
 * vectors by defining RX_SIMD_AVX2 or RX_SIMD_AVX512 before its first #include, and marking with
 * RX_SIMD each function that uses them. Call into that file only if rx_cpu_probe gave its level.
 * So an algorithm is written once, in a header, which a small file for each level includes. */
#ifndef RX_SUPPORT_SIMD_MASKS_H
#define RX_SUPPORT_SIMD_MASKS_H

#if defined(RX_SIMD_GENERIC) /* for tests */
#include "support/simd/generic.h"
#elif defined(__x86_64__) && defined(RX_SIMD_AVX512)
#include "support/simd/avx512.h"
#elif defined(__x86_64__) && defined(RX_SIMD_AVX2)
#include "support/simd/avx2.h"
#elif defined(__SSE2__)
#include "support/simd/sse2.h"
#elif defined(__aarch64__) && defined(__ARM_NEON)
#include "support/simd/neon.h"
#else
#include "support/simd/generic.h"
#endif

#include <stddef.h>
#include <string.h>

#define RX_SIMD_INLINE RX_SIMD __attribute__((always_inline)) static inline

enum { RX_MASK_BYTES = 64 };

RX_SIMD_INLINE rx_vector rx_vector_load(const void *bytes)
{
    rx_vector vector;
    memcpy(&vector, bytes, sizeof vector);
    return vector;
}

RX_SIMD_INLINE rx_vector rx_vector_equal(rx_vector bytes, uint8_t wanted)
{
    return (rx_vector)(bytes == wanted);
}

/* Both ends are included. The range may wrap round from 0xFF to 0, but must leave out a byte. */
RX_SIMD_INLINE rx_vector rx_vector_in_range(rx_vector bytes, uint8_t first, uint8_t last)
{
    typedef int8_t signed_vector __attribute__((vector_size(RX_VECTOR_BYTES)));
    /* Before AVX-512, x86 compares signed bytes only, so the range is moved to begin at -128. */
    signed_vector moved = (signed_vector)(bytes + (uint8_t)(0x80 - first));
    return (rx_vector)(moved < (int8_t)((uint8_t)(last - first) + 1 - 0x80));
}

/* Letters, digits and the underscore. */
RX_SIMD_INLINE rx_vector rx_vector_is_word(rx_vector bytes)
{
    return rx_vector_in_range(bytes, '0', '9') | rx_vector_in_range(bytes | 0x20, 'a', 'z') |
           rx_vector_equal(bytes, '_');
}

typedef rx_vector rx_vector_test(rx_vector bytes);

/* The mask of `width` bytes: a constant multiple of RX_VECTOR_BYTES, up to RX_MASK_BYTES. */
RX_SIMD_INLINE uint64_t rx_bytes_passing(const void *bytes, size_t width, rx_vector_test *test)
{
    uint64_t mask = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < width; at += RX_VECTOR_BYTES)
        mask |= rx_vector_bits(test(rx_vector_load((const char *)bytes + at))) << at;
    return mask;
}

/* This and the next two read RX_MASK_BYTES bytes. */
RX_SIMD_INLINE uint64_t rx_bytes_equal(const void *bytes, uint8_t wanted)
{
    uint64_t mask = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < RX_MASK_BYTES; at += RX_VECTOR_BYTES)
        mask |= rx_vector_bits(rx_vector_equal(rx_vector_load((const char *)bytes + at), wanted))
                << at;
    return mask;
}

RX_SIMD_INLINE uint64_t rx_bytes_in_range(const void *bytes, uint8_t first, uint8_t last)
{
    uint64_t mask = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < RX_MASK_BYTES; at += RX_VECTOR_BYTES) {
        rx_vector some = rx_vector_load((const char *)bytes + at);
        mask |= rx_vector_bits(rx_vector_in_range(some, first, last)) << at;
    }
    return mask;
}

/* `least` is from 1 to 255. */
RX_SIMD_INLINE uint64_t rx_bytes_at_least(const void *bytes, uint32_t least)
{
    return rx_bytes_in_range(bytes, (uint8_t)least, UINT8_MAX);
}

/* The index of the first bit in the mask of `width` bytes, or `width` if it has none. */
static inline size_t rx_mask_first(uint64_t mask, size_t width)
{
    if (width < RX_MASK_BYTES)
        return (size_t)__builtin_ctzll(mask | UINT64_C(1) << width);
    return mask ? (size_t)__builtin_ctzll(mask) : RX_MASK_BYTES;
}

#endif
