#define RX_SIMD_AVX2
#define SIEVES rx_sieves_avx2
#include "logs/redact/sieve/tests.h"
