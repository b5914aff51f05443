/* Traces in readable steps, for `relex show --stage trace`. */
#ifndef RX_TRACES_PRINT_H
#define RX_TRACES_PRINT_H

#include "support/text.h"
#include "traces/derive/derive.h"

/* `token_count` is the size of the sample that they were derived from. */
void rx_traces_print(rx_text *out, const rx_trace_list *list, const rx_plan *plan,
                     size_t token_count);

#endif
