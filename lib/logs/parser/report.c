/* A parser's counts, as numbers and in words. */
#include "logs/parser/parser.h"
#include "relex/logs.h"

#include <inttypes.h>

uint64_t relex_parser_count(const relex_parser *parser, relex_count count)
{
    if (count != RELEX_COUNT_UNCONVERTED_TIMES)
        return (unsigned)count < RX_COUNT_KINDS ? parser->totals.counts[count] : 0;
    uint64_t sum = 0;
    for (size_t fault = RX_TIME_IS_CLEAR + 1; fault < RX_TIME_FAULT_COUNT; fault++)
        sum += parser->totals.time_faults[fault];
    return sum;
}

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

static void warn_of_missing_field(relex_diagnostics *diagnostics, rx_name name)
{
    rx_warn(diagnostics, rx_no_place(), "no record has the field '%.*s'", (int)name.size,
            name.text);
}

static void report_missing_fields(const relex_parser *parser, relex_diagnostics *diagnostics)
{
    const rx_worker *first = parser->workers, *end = first + parser->worker_count;
    for (size_t i = 0; i < first->second_parses.count; i++) {
        bool is_found = false;
        for (const rx_worker *worker = first; worker < end; worker++)
            is_found |= worker->second_parses.items[i].has_found_field;
        rx_name path = first->second_parses.items[i].path;
        const char *dot = strrchr(path.text, '.');
        if (!is_found && dot)
            rx_warn(diagnostics, rx_no_place(),
                    "--then found no field '%s'; if it lies in a JSON object, first give --then "
                    "%.*s=jsonl",
                    path.text, (int)(dot - path.text), path.text);
        else if (!is_found)
            warn_of_missing_field(diagnostics, path);
    }
    /* A later comparison sees only the records that the earlier ones let through. */
    bool has_passed = true;
    for (size_t i = 0; has_passed && i < parser->comparisons.count; i++) {
        bool is_found = !parser->comparisons.items[i].is_guessed;
        has_passed = false;
        for (const rx_worker *worker = first; worker < end; worker++) {
            is_found |= worker->filter.comparers[i].has_found_field;
            has_passed |= worker->filter.comparers[i].has_passed;
        }
        if (!is_found)
            warn_of_missing_field(diagnostics, parser->comparisons.items[i].path);
    }
    for (size_t i = 0; has_passed && i < parser->columns.list.count; i++) {
        bool is_found = !parser->columns.list.items[i].is_guessed;
        for (const rx_worker *worker = first; worker < end; worker++)
            is_found |= worker->cells.was_filled[i];
        if (!is_found)
            warn_of_missing_field(diagnostics, parser->columns.list.items[i].title);
    }
}

static void report_times(const relex_parser *parser, relex_diagnostics *diagnostics)
{
    rx_text causes = {0};
    uint64_t left = rx_text_append_time_faults(&causes, parser->totals.time_faults);
    if (left > 0)
        rx_note(diagnostics, rx_no_place(), "%" PRIu64 " timestamp%s stayed text: %s", left,
                plural(left), rx_text_string(&causes));
    else if (parser->totals.time_faults[RX_TIME_IS_CLEAR] == 0)
        rx_warn(diagnostics, rx_no_place(),
                "--time found no timestamp; --time-fields names the fields to turn");
    rx_text_free(&causes);
}

static void report_incomparable(const rx_totals *totals, relex_diagnostics *diagnostics)
{
    rx_text causes = {0};
    uint64_t count = rx_text_append_time_faults(&causes, totals->filter_faults.times);
    uint64_t numbers = totals->filter_faults.numbers;
    if (numbers > 0)
        rx_text_printf(&causes, "%s%" PRIu64 " with a value that is no number (~ matches text)",
                       count > 0 ? "; " : "", numbers);
    count += numbers;
    if (count > 0)
        rx_note(diagnostics, rx_no_place(),
                "--where left out %" PRIu64 " record%s that it could not compare: %s", count,
                plural(count), rx_text_string(&causes));
    rx_text_free(&causes);
}

static void report_unmatched(const relex_parser *parser, relex_diagnostics *diagnostics)
{
    const uint64_t *counts = parser->totals.counts;
    uint64_t count = counts[RELEX_COUNT_UNMATCHED], bytes = counts[RELEX_COUNT_UNMATCHED_BYTES];
    relex_format format = (relex_format)parser->option[RELEX_PARSER_FORMAT];
    rx_text advice = {0};
    if (parser->comparisons.count > 0 && !parser->workers->filter.admits_unmatched)
        rx_text_append_string(&advice, ", left out; --where _kind=unmatched shows them");
    else if (!rx_shows_unmatched(&parser->columns, format))
        rx_text_append_string(&advice, format == RELEX_FORMAT_RAW
                                           ? ", left out"
                                           : ", left out; --fields with _kind and text shows them");
    const rx_text *sample = &parser->totals.unmatched_sample;
    relex_detection better = {0};
    if (count > counts[RELEX_COUNT_MATCHED] &&
        relex_detect_spec(rx_text_string(sample), sample->size, &better) == RELEX_OK &&
        better.spec && !better.is_last_resort)
        rx_text_printf(&advice, "; the spec %s fits better", better.spec->name);
    if (rx_is_scanner_of_patterns(parser->scanner) && !parser->option[RELEX_PARSER_EXPLAIN])
        rx_text_append_string(&advice, "; --explain shows where the patterns failed");
    rx_note(diagnostics, rx_no_place(),
            "%" PRIu64 " unmatched record%s, %" PRIu64 " byte%s in all%s", count, plural(count),
            bytes, plural(bytes), rx_text_string(&advice));
    rx_text_free(&advice);
}

void relex_parser_report(const relex_parser *parser, relex_diagnostics *diagnostics)
{
    const uint64_t *counts = parser->totals.counts;
    if (counts[RELEX_COUNT_MATCHED] > 0)
        report_missing_fields(parser, diagnostics);
    if (counts[RELEX_COUNT_MATCHED] > 0 && parser->times.is_wanted)
        report_times(parser, diagnostics);
    report_incomparable(&parser->totals, diagnostics);
    uint64_t count = counts[RELEX_COUNT_UNFINISHED_LINES];
    if (count > 0)
        rx_note(diagnostics, rx_no_place(),
                "%" PRIu64 " partial line%s had no end, and kept the tag P", count, plural(count));
    count = counts[RELEX_COUNT_UNMATCHED_VALUES];
    if (count > 0)
        rx_note(diagnostics, rx_no_place(), "%" PRIu64 " value%s of --then stayed unmatched", count,
                plural(count));
    if (counts[RELEX_COUNT_UNMATCHED] > 0)
        report_unmatched(parser, diagnostics);
}
