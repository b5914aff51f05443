#define RX_SIMD_AVX2
#include "filter/kernel.h"

#ifdef __x86_64__
RX_SIMD rx_suspects rx_suspects_of_one_avx2(const rx_literal_set *set, const uint8_t *text,
                                            size_t size, size_t at)
{
    return rx_find_suspects(set, text, size, at, rx_places_of_one);
}

RX_SIMD rx_suspects rx_suspects_by_nibbles_avx2(const rx_literal_set *set, const uint8_t *text,
                                                size_t size, size_t at)
{
    return rx_find_suspects(set, text, size, at, rx_places_by_nibbles);
}
#endif
