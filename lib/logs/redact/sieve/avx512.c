#define RX_SIMD_AVX512
#define SIEVES rx_sieves_avx512
#include "logs/redact/sieve/tests.h"
