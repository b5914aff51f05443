/* The part of masks.h that is particular to SSE2. Include masks.h, not this. */
#ifndef RX_SUPPORT_SIMD_SSE2_H
#define RX_SUPPORT_SIMD_SSE2_H

#include <emmintrin.h>
#include <stdint.h>

#define RX_SIMD
#define RX_VECTOR_BYTES 16
#define RX_VECTOR_HAS_LOOK_UP 0

typedef uint8_t rx_vector __attribute__((vector_size(RX_VECTOR_BYTES)));

RX_SIMD static inline uint64_t rx_vector_bits(rx_vector passed)
{
    return (uint32_t)_mm_movemask_epi8((__m128i)passed);
}

#endif
