#include "support/simd/cpu.h"

#include "support/array.h"

#include <stdlib.h>
#include <string.h>

static const char *const level_names[] = {
    [RX_CPU_BASELINE] = "baseline", [RX_CPU_AVX2] = "avx2", [RX_CPU_AVX512] = "avx512"};

static rx_cpu_level host_level(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2")) {
        bool has_avx512 =
            __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
            __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2");
        return has_avx512 ? RX_CPU_AVX512 : RX_CPU_AVX2;
    }
#endif
    return RX_CPU_BASELINE;
}

bool rx_cpu_name_is_known(const char *name)
{
    for (size_t level = 0; level < RX_COUNT_OF(level_names); level++)
        if (strcmp(name, level_names[level]) == 0)
            return true;
    return name[0] == '\0' || strcmp(name, "host") == 0;
}

const char *rx_cpu_name(const char *name)
{
    name = name ? name : getenv("RELEX_CPU");
    return name ? name : "";
}

rx_cpu_level rx_cpu_probe(const char *name)
{
    const rx_cpu_level host = host_level();
    name = rx_cpu_name(name);
    for (rx_cpu_level level = RX_CPU_BASELINE; level < host; level++)
        if (strcmp(name, level_names[level]) == 0)
            return level;
    return host;
}
