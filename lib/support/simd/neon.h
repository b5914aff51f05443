/* The part of masks.h that is particular to NEON on AArch64. Include masks.h, not this. */
#ifndef RX_SUPPORT_SIMD_NEON_H
#define RX_SUPPORT_SIMD_NEON_H

#include <arm_neon.h>
#include <stdint.h>

#define RX_SIMD
#define RX_VECTOR_BYTES 16
#define RX_VECTOR_HAS_LOOK_UP 1

typedef uint8_t rx_vector __attribute__((vector_size(RX_VECTOR_BYTES)));

RX_SIMD static inline uint64_t rx_vector_bits(rx_vector passed)
{
    /* NEON cannot gather bits, so each byte keeps a bit of its own and each half is summed. */
    const rx_vector own_bit = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    uint8x16_t bits = (uint8x16_t)(passed & own_bit);
    return vaddv_u8(vget_low_u8(bits)) | (uint64_t)vaddv_u8(vget_high_u8(bits)) << 8;
}

RX_SIMD static inline rx_vector rx_vector_look_up(const uint8_t table[16], rx_vector nibbles)
{
    return (rx_vector)vqtbl1q_u8(vld1q_u8(table), (uint8x16_t)nibbles);
}

#endif
