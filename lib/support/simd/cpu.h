/* Which vector instructions may be used. Every choice of code by processor starts here. */
#ifndef RX_SUPPORT_SIMD_CPU_H
#define RX_SUPPORT_SIMD_CPU_H

#include <stdbool.h>

/* Each level includes those before it. */
typedef enum rx_cpu_level {
    RX_CPU_BASELINE, /* what the build assumes: SSE2 on x86-64, NEON on AArch64 */
    RX_CPU_AVX2,     /* with BMI and BMI2 */
    RX_CPU_AVX512    /* with BW, VL, VBMI and VBMI2, as on Ice Lake and Zen 4 */
} rx_cpu_level;

/* Whether RELEX_TEXT_CPU takes this name. The empty one stands for the host. */
bool rx_cpu_name_is_known(const char *name);

/* `name`, or if that is NULL then $RELEX_CPU, or else "". */
const char *rx_cpu_name(const char *name);

/* The level of this processor, lowered to the one that rx_cpu_name(name) gives. This reads the
 * environment, so call it when an object is made and keep the answer. */
rx_cpu_level rx_cpu_probe(const char *name);

#endif
