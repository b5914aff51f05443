#define RX_SIMD_AVX2
#include "traces/steps.h"

RX_SIMD void rx_trace_take_step_avx2(const rx_trace *trace, const rx_trace_step *step,
                                     const uint8_t *text, rx_trace_cursors *cursors)
{
    take_step(trace, step, text, cursors);
}
