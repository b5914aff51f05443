#define RX_SIMD_AVX2
#include "kernels/split.h"

RX_SIMD uint32_t rx_split_lines_avx2(uint16_t *starts, const uint8_t *text, uint32_t size)
{
    return rx_split_lines(starts, text, size);
}
