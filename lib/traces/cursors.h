/* How far each of a group of lines has got through a trace that runs in C. */
#ifndef RX_TRACES_CURSORS_H
#define RX_TRACES_CURSORS_H

#include "traces/trace.h"

enum { RX_TRACE_GROUP = 64 };

typedef struct rx_trace_cursors {
    uint32_t count;
    uint32_t at[RX_TRACE_GROUP], end[RX_TRACE_GROUP];
    uint32_t failed[RX_TRACE_GROUP];         /* if not 0 */
    uint32_t is_placeholder[RX_TRACE_GROUP]; /* of the last step, if it has one */
} rx_trace_cursors;

/* rx_trace_take_step for AVX2. Wider vectors gain nothing on fields as short as most are. */
void rx_trace_take_step_avx2(const rx_trace *trace, const rx_trace_step *step, const uint8_t *text,
                             rx_trace_cursors *cursors);

#endif
