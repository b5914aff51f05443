#ifdef __x86_64__

#define RX_SIMD_AVX512
#include "support/escape_avx512.h"

RX_SIMD char *rx_put_json_ascii_avx512(char *out, const char **text, const char *end)
{
    return rx_put_json_ascii(out, text, end);
}

#endif
