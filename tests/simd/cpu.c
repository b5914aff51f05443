#include "support/simd/cpu.h"

#include <criterion/criterion.h>
#include <stdlib.h>

Test(cpu, a_name_or_else_the_environment_lowers_the_level)
{
    const rx_cpu_level host = rx_cpu_probe("host");
    cr_expect_eq(rx_cpu_probe("avx512"), host);
    cr_expect_eq(rx_cpu_probe("avx2"), host < RX_CPU_AVX2 ? host : RX_CPU_AVX2);
    setenv("RELEX_CPU", "baseline", 1);
    cr_expect_eq(rx_cpu_probe(NULL), RX_CPU_BASELINE);
    cr_expect_eq(rx_cpu_probe("host"), host);
}
