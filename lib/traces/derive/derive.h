/* Derives traces from a sample. For each trace:
 *
 *   examples.c   picks the tokens that have the same captures, which cut them into the same pieces
 *   split.c      cuts each piece further, until one step can take each part
 *   box.c, run.c make that step: as wide as the rule allows, and as narrow as it needs
 *   draft.c      checks the step against the examples and the product, and appends it
 *
 * The finished trace is proved as a whole. The tokens that fail it are the sample for the next. */
#ifndef RX_TRACES_DERIVE_DERIVE_H
#define RX_TRACES_DERIVE_DERIVE_H

#include "plan/plan.h"
#include "traces/sample.h"

typedef struct rx_trace_list {
    uint32_t count;
    rx_trace *traces[RX_MOST_TRACES]; /* those that took the most tokens come first */
    uint32_t tokens_taken[RX_MOST_TRACES];
} rx_trace_list;

/* Returns the work that it spent, at some nanoseconds a unit: `work` at most, and more only once it
 * has found a trace. Running out of that or of memory ends it early, so the list may stay empty. */
int64_t rx_traces_derive(rx_trace_list *list, const rx_plan *plan, const rx_trace_sample *sample,
                         int64_t work);

/* How many tokens of a sample these traces take, which may have been derived from another. */
uint32_t rx_traces_count_taken(const rx_trace_list *list, const rx_plan *plan,
                               const rx_trace_sample *sample);

void rx_trace_list_free(rx_trace_list *list);

#endif
