/* The part of masks.h that is particular to plain C. Include masks.h, not this. */
#ifndef RX_SUPPORT_SIMD_GENERIC_H
#define RX_SUPPORT_SIMD_GENERIC_H

#include <endian.h>
#include <stdint.h>
#include <string.h>

#define RX_SIMD
#define RX_VECTOR_BYTES 16
#define RX_VECTOR_HAS_LOOK_UP 0

typedef uint8_t rx_vector __attribute__((vector_size(RX_VECTOR_BYTES)));

RX_SIMD static inline uint64_t rx_vector_bits(rx_vector passed)
{
    /* The multiplication moves the top bit of each byte of a word into its highest byte. */
    const uint64_t tops = UINT64_C(0x8080808080808080);
    const uint64_t gather = UINT64_C(0x0002040810204081);
    uint64_t halves[2];
    memcpy(halves, &passed, sizeof halves);
    return (le64toh(halves[0]) & tops) * gather >> 56 |
           (le64toh(halves[1]) & tops) * gather >> 56 << 8;
}

#endif
