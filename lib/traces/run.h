/* Runs traces in C, for when native code is not there yet or cannot be had.
 *
 * It takes one step for many lines before it takes the next, as a column store would. So choosing
 * the step costs little, and the lines' loads overlap. */
#ifndef RX_TRACES_RUN_H
#define RX_TRACES_RUN_H

#include "support/simd/cpu.h"
#include "traces/trace.h"

enum { RX_TRACE_GROUP = 64 };

/* How far each of some lines has got. */
typedef struct rx_trace_cursors {
    uint32_t count;
    uint32_t at[RX_TRACE_GROUP], end[RX_TRACE_GROUP];
    uint32_t failed[RX_TRACE_GROUP];         /* if not 0 */
    uint32_t is_placeholder[RX_TRACE_GROUP]; /* of the last step, if it has one */
} rx_trace_cursors;

void rx_trace_take_step(const rx_trace *trace, const rx_trace_step *step, const uint8_t *text,
                        rx_trace_cursors *cursors, rx_cpu_level level);

/* As rx_traces_fn (plan/kernel.h). */
uint32_t rx_trace_run(const rx_trace *trace, const rx_trace_job *job, uint32_t *rows,
                      uint32_t count, rx_cpu_level level);

/* rx_trace_take_step for AVX2. Wider vectors gain nothing on fields as short as most are. */
void rx_trace_take_step_avx2(const rx_trace *trace, const rx_trace_step *step, const uint8_t *text,
                             rx_trace_cursors *cursors);

#endif
