/* The part of masks.h that is particular to AVX2. Include masks.h, not this. */
#ifndef RX_SUPPORT_SIMD_AVX2_H
#define RX_SUPPORT_SIMD_AVX2_H

#include <immintrin.h>
#include <stdint.h>

#define RX_SIMD __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define RX_VECTOR_BYTES 32
#define RX_VECTOR_HAS_LOOK_UP 1

typedef uint8_t rx_vector __attribute__((vector_size(RX_VECTOR_BYTES)));

RX_SIMD static inline uint64_t rx_vector_bits(rx_vector passed)
{
    return (uint32_t)_mm256_movemask_epi8((__m256i)passed);
}

RX_SIMD static inline rx_vector rx_vector_look_up(const uint8_t table[16], rx_vector nibbles)
{
    __m256i copies = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
    return (rx_vector)_mm256_shuffle_epi8(copies, (__m256i)nibbles);
}

#endif
