/* Runs traces in C, for when native code is not there yet or cannot be had.
 *
 * It takes one step for many lines before it takes the next, as a column store would. So choosing
 * the step costs little, and the lines' loads overlap. */
#ifndef RX_TRACES_RUN_H
#define RX_TRACES_RUN_H

#include "support/simd/cpu.h"
#include "traces/cursors.h"

void rx_trace_take_step(const rx_trace *trace, const rx_trace_step *step, const uint8_t *text,
                        rx_trace_cursors *cursors, rx_cpu_level level);

/* As rx_traces_fn (plan/kernel.h). */
uint32_t rx_trace_run(const rx_trace *trace, const rx_trace_job *job, uint32_t *rows,
                      uint32_t count, rx_cpu_level level);

#endif
