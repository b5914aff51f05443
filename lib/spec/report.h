/* What the readers of specs and patterns share: memory, limits, and how the reading has gone.
 *
 * An error is recorded and reading goes on, so that one run finds several. A limit, a lack of
 * memory or too many errors stop it: loops watch `stopped`, and nothing more is reported. */
#ifndef RX_SPEC_REPORT_H
#define RX_SPEC_REPORT_H

#include "support/diagnostics.h"
#include "support/options.h"

typedef struct rx_report {
    rx_arena *arena;
    const relex_options *options;
    relex_diagnostics *diagnostics;
    relex_status status;
    uint32_t error_count;
    bool stopped;
} rx_report;

/* Returns false, so that a parser can report and fail in one statement. */
bool rx_report_error(rx_report *report, rx_span at, const char *format, ...) RX_PRINTF(3, 4);

/* The same for an error after which there is nothing left to read. */
bool rx_report_fatal(rx_report *report, rx_span at, const char *message);

/* Whether `amount` is within a limit. If not, reports that `what` exceeds it, and stops. */
bool rx_report_within(rx_report *report, relex_option limit, uint64_t amount, rx_span at,
                      const char *what);

/* Passes on whether an allocation succeeded, and stops if it did not. */
bool rx_report_allocated(rx_report *report, bool succeeded);

/* These take from the arena. NULL, and stopped, when memory runs out. */
void *rx_report_alloc(rx_report *report, size_t count, size_t size);
void *rx_report_copy(rx_report *report, const void *bytes, size_t size);
const char *rx_report_string(rx_report *report, rx_span span);

#define RX_MAKE(report, type, count) ((type *)rx_report_alloc((report), (count), sizeof(type)))
#define RX_APPEND(report, array, ...) rx_report_allocated((report), RX_PUSH((array), __VA_ARGS__))
#define RX_KEEP(report, array)                                                                     \
    rx_report_copy((report), (array)->items, (array)->count * sizeof(*(array)->items))

/* The arguments of "%.*s" for a span, cut to a size that suits a message. */
#define RX_QUOTED(span) (int)RX_MIN(rx_span_size(span), 80), rx_span_text(span)

#endif
