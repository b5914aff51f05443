#define SIEVES rx_sieves_baseline
#include "logs/redact/sieve/tests.h"
#include "support/simd/cpu.h"

const sieves *rx_choose_sieves(void)
{
    rx_cpu_level level = rx_cpu_probe(NULL);
    return level == RX_CPU_AVX512 ? &rx_sieves_avx512
           : level == RX_CPU_AVX2 ? &rx_sieves_avx2
                                  : &rx_sieves_baseline;
}
