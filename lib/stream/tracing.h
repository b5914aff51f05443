/* Runs a scanner's traces for one thread: natively or in C, and on a padded copy of any text that
 * lies so near the end of the caller's buffer that a step might read past it. */
#ifndef RX_STREAM_TRACING_H
#define RX_STREAM_TRACING_H

#include "scanner/scanner.h"

/* All zeros is ready, for any scanner. */
typedef struct rx_trace_runner {
    rx_trace_set *set; /* retained, or NULL */
    /* [whether the rule was known][trace] */
    rx_guess_record records[2][RX_MOST_TRACES];
    uint8_t *padded;
} rx_trace_runner;

/* Takes up the scanner's present traces, and returns whether any has one of these claims. */
static inline bool rx_trace_runner_open(rx_trace_runner *runner, const relex_scanner *scanner,
                                        unsigned claims)
{
    if (rx_tracer_refresh(&scanner->tier->tracer, &runner->set))
        memset(runner->records, 0, sizeof runner->records);
    return runner->set && (runner->set->claims & claims);
}

/* The trace that a row's `passed` names. */
static inline const rx_trace *rx_trace_that_passed(const rx_trace_runner *runner, uint32_t passed)
{
    return runner->set->list.traces[passed - 1];
}

/* Which traces may run on some texts. */
typedef struct rx_trace_filter {
    unsigned claims;  /* one of which it must have */
    uint32_t rule;    /* that the texts are known to have, or 0 */
    bool within_line; /* they are known to hold no newline */
} rx_trace_filter;

/* Runs the traces in turn, each on the rows that all before have left, and returns how many rows
 * are left in `rows`. These must be in ascending order, and `readable` bytes of the job's text
 * there. A row that no trace is run on keeps its `passed`. */
uint32_t rx_run_traces(rx_trace_runner *runner, rx_trace_filter filter, const rx_trace_job *job,
                       uint32_t readable, uint32_t *rows, uint32_t count, rx_engine_bytes *counts);

/* The same for one text. It returns the trace that it passed, or NULL. `bounds` has room for the
 * set's tags. */
const rx_trace *rx_run_traces_on_text(rx_trace_runner *runner, rx_trace_filter filter,
                                      const uint8_t *text, uint32_t size, uint32_t *bounds,
                                      rx_engine_bytes *counts);

void rx_trace_runner_free(rx_trace_runner *runner);

#endif
