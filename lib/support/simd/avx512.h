/* The part of masks.h that is particular to AVX-512. Include masks.h, not this. */
#ifndef RX_SUPPORT_SIMD_AVX512_H
#define RX_SUPPORT_SIMD_AVX512_H

#include <immintrin.h>
#include <stdint.h>

#define RX_SIMD __attribute__((target("avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi,bmi2,popcnt")))
#define RX_VECTOR_BYTES 64
#define RX_VECTOR_HAS_LOOK_UP 1

typedef uint8_t rx_vector __attribute__((vector_size(RX_VECTOR_BYTES)));

RX_SIMD static inline uint64_t rx_vector_bits(rx_vector passed)
{
    return _mm512_movepi8_mask((__m512i)passed);
}

RX_SIMD static inline rx_vector rx_vector_look_up(const uint8_t table[16], rx_vector nibbles)
{
    __m512i copies = _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)table));
    return (rx_vector)_mm512_shuffle_epi8(copies, (__m512i)nibbles);
}

#endif
