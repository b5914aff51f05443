#include "spec/report.h"

#include <inttypes.h>

enum { MOST_ERRORS = 50 };

bool rx_report_error(rx_report *report, rx_span at, const char *format, ...)
{
    if (report->stopped)
        return false;
    if (report->error_count++ == MOST_ERRORS)
        return rx_report_fatal(report, rx_whole_file(at.source), "too many errors to go on");

    rx_text message = {0};
    va_list arguments;
    va_start(arguments, format);
    rx_text_vprintf(&message, format, arguments);
    va_end(arguments);
    if (rx_report_allocated(report, !message.failed))
        report->status =
            rx_fail(report->diagnostics, RELEX_ERROR_SPEC, at, "%s", rx_text_string(&message));
    rx_text_free(&message);
    return false;
}

bool rx_report_fatal(rx_report *report, rx_span at, const char *message)
{
    if (!report->stopped)
        report->status = rx_fail(report->diagnostics, RELEX_ERROR_SPEC, at, "%s", message);
    report->stopped = true;
    return false;
}

static const char *limit_name(relex_option limit)
{
    switch (limit) {
    case RELEX_OPTION_MAX_SPEC_BYTES: return "max-spec-bytes";
    case RELEX_OPTION_MAX_NESTING: return "max-nesting";
    case RELEX_OPTION_MAX_REPEAT: return "max-repeat";
    default: return "max-nfa-states";
    }
}

bool rx_report_within(rx_report *report, relex_option limit, uint64_t amount, rx_span at,
                      const char *what)
{
    int64_t most = report->options->value[limit];
    if (amount <= (uint64_t)most)
        return true;
    if (!report->stopped)
        report->status = rx_fail(report->diagnostics, RELEX_ERROR_LIMIT, at,
                                 "%s: the limit %s is %" PRId64, what, limit_name(limit), most);
    report->stopped = true;
    return false;
}

bool rx_report_allocated(rx_report *report, bool succeeded)
{
    if (!succeeded) {
        report->status = RELEX_ERROR_MEMORY;
        report->stopped = true;
    }
    return succeeded;
}

void *rx_report_alloc(rx_report *report, size_t count, size_t size)
{
    void *memory = rx_arena_alloc(report->arena, count, size);
    rx_report_allocated(report, memory != NULL);
    return memory;
}

void *rx_report_copy(rx_report *report, const void *bytes, size_t size)
{
    void *copy = rx_arena_copy(report->arena, bytes, size);
    rx_report_allocated(report, copy != NULL);
    return copy;
}

const char *rx_report_string(rx_report *report, rx_span span)
{
    return rx_report_copy(report, rx_span_text(span), rx_span_size(span));
}
