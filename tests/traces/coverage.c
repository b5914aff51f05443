/* The lines that people bring do get traces, and keep them when the input drifts. */
#include "checks.h"
#include "scanner/scanner.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

typedef void line_fn(test_bytes *out, test_random *random);

static const char *word(test_random *random)
{
    static const char *const words[] = {"cache", "to",    "worker", "queue",  "timeout", "a",
                                        "flush", "token", "ok",     "lookup", "retry",   "disk"};
    return TEST_PICK(random, words);
}

static unsigned below(test_random *random, size_t bound)
{
    return (unsigned)test_random_below(random, bound);
}

static void add_words(test_bytes *out, test_random *random)
{
    for (size_t count = 1 + test_random_below(random, 9); count > 0; count--)
        test_bytes_printf(out, "%s%s", word(random), count > 1 ? " " : "");
}

static void access_line(test_bytes *out, test_random *random)
{
    test_bytes_printf(out, "192.0.%u.%u - - [05/Mar/2024:09:%02u:44 +0000] ", below(random, 256),
                      below(random, 256), below(random, 60));
    test_bytes_printf(out, "\"%s /%s HTTP/1.1\" 200 ", below(random, 9) ? "GET" : "POST",
                      word(random));
    test_bytes_printf(out, below(random, 9) ? "%u" : "-", below(random, 99999));
    test_bytes_printf(out, " \"%s\" \"", below(random, 2) ? "-" : "https://example.org/a?b=1");
    test_bytes_printf(out, "%s\"", below(random, 20) ? "Mozilla/5.0 (X11; Linux x86_64)" : "-");
}

static void syslog_line(test_bytes *out, test_random *random)
{
    test_bytes_printf(out, "Mar %2u 09:12:%02u gate%u %s", 1 + below(random, 28), below(random, 60),
                      below(random, 12), word(random));
    test_bytes_printf(out, below(random, 4) ? "[%u]: " : ": ", 1 + below(random, 30000));
    add_words(out, random);
}

static void timed_line(test_bytes *out, test_random *random)
{
    add_words(out, random);
    test_bytes_printf(out, " took %u ms", below(random, 5000));
}

static void padded_line(test_bytes *out, test_random *random)
{
    test_bytes_printf(out, "%-7s %6u %-10s said \"%s\" ", below(random, 3) ? "INFO" : "WARNING",
                      below(random, 99999), word(random), word(random));
    add_words(out, random);
}

static void aligned_line(test_bytes *out, test_random *random)
{
    static const size_t bounds[] = {10, 100, 1000, 10000};
    test_bytes_printf(out, "%-10s:", word(random));
    for (size_t column = 0; column < 3; column++)
        test_bytes_printf(out, " %6u |", below(random, TEST_PICK(random, bounds)));
}

static void fetch_line(test_bytes *out, test_random *random)
{
    test_bytes_printf(out, "GET https://%s.example.org/", word(random));
    test_bytes_printf(out, "%s ", word(random));
    test_bytes_printf(out, "0.%u", below(random, 5000));
}

static void stack_line(test_bytes *out, test_random *random)
{
    test_bytes_printf(out, "2024-03-05 09:12:%02u,120 ERROR [main] c.e.Store - ",
                      below(random, 60));
    add_words(out, random);
    for (size_t count = below(random, 20) ? 0 : 3; count > 0; count--)
        test_bytes_printf(out, "\n\tat c.e.Store.save(Store.java:%u)", below(random, 400));
}

static relex_scanner *scanner_for(const char *rules, const char *record_start)
{
    relex_options *options = options_with(RELEX_OPTION_BACKEND, RELEX_BACKEND_TABLE);
    relex_options_set(options, RELEX_OPTION_JIT_THRESHOLD, 1 << 20);
    const relex_bundled *bundled = relex_bundled_find(rules);
    if (!bundled) {
        relex_patterns *patterns = patterns_of(GROK, rules, NULL);
        if (record_start)
            set_record_start(patterns, GROK, record_start);
        return compile_patterns(patterns, options);
    }
    relex_scanner *scanner;
    cr_assert_eq(relex_compile(bundled->text, bundled->size, rules, options, &scanner, NULL),
                 RELEX_OK);
    relex_options_free(options);
    return scanner;
}

/* Scans 200 KB of such lines, and returns the percentage that traces took. */
static uint64_t scan(const relex_scanner *scanner, line_fn *make_line, test_random *random)
{
    test_bytes input = {0};
    while (input.size < 200000) {
        make_line(&input, random);
        test_bytes_printf(&input, "\n");
    }
    uint64_t before = traced_bytes(scanner);
    relex_fields *fields = relex_fields_new();
    relex_stream *stream;
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    relex_stream_set(stream, RELEX_SETTING_CAPTURES, 1);
    relex_stream_feed(stream, input.data, input.size);
    relex_stream_finish(stream);
    const relex_batch *batch;
    const relex_columns *columns;
    while (relex_stream_next_batch(stream, &batch) == RELEX_OK)
        cr_assert_eq(relex_fields_locate_batch(fields, batch, &columns), RELEX_OK);
    relex_stream_free(stream);
    relex_fields_free(fields);
    uint64_t percent = 100 * (traced_bytes(scanner) - before) / input.size;
    test_bytes_free(&input);
    return percent;
}

static void expect_traces(const char *rules, const char *record_start, line_fn *make_line,
                          uint64_t least_percent)
{
    test_random random = {1};
    relex_scanner *scanner = scanner_for(rules, record_start);
    scan(scanner, make_line, &random);
    uint64_t percent = scan(scanner, make_line, &random);
    cr_expect_geq(percent, least_percent, "%s: %d%%", rules, (int)percent);
    relex_scanner_release(scanner);
}

Test(coverage, usual_patterns_and_bundled_specs)
{
    expect_traces("%{COMBINEDAPACHELOG}", NULL, access_line, 95);
    expect_traces("access", NULL, access_line, 95);
    expect_traces("%{SYSLOGLINE}", NULL, syslog_line, 95);
    expect_traces("syslog", NULL, syslog_line, 95);
    expect_traces("%{DATA:task} took %{INT:ms:int} ms", NULL, timed_line, 90);
    expect_traces("%{GREEDYDATA:task} took %{INT:ms:int} ms$", NULL, timed_line, 90);
    expect_traces("%{LOGLEVEL:level}\\s+%{INT:n:int} %{WORD:who} +%{GREEDYDATA:message}", NULL,
                  padded_line, 95);
    expect_traces("%{WORD:who} *: +%{INT:a} \\| +%{INT:b} \\| +%{INT:c} \\|", NULL, aligned_line,
                  95);
}

/* Any bytes after a URI might make it a password, so its proof takes more input to pay for. */
Test(coverage, a_pattern_whose_proof_is_costly)
{
    test_random random = {4};
    relex_scanner *scanner =
        scanner_for("%{NOTSPACE:method} %{URI:address} %{NUMBER:seconds:float}", NULL);
    for (size_t i = 0; i < 25; i++)
        scan(scanner, fetch_line, &random);
    cr_expect_geq(scan(scanner, fetch_line, &random), 95);
    relex_scanner_release(scanner);
}

Test(coverage, traces_outlast_a_derivation_that_runs_out_of_work)
{
    test_random random = {3};
    relex_scanner *scanner = scanner_for("%{COMBINEDAPACHELOG}", NULL);
    scan(scanner, access_line, &random);

    /* A derivation is due, and all the work that the input has earned is spent. */
    rx_tracer *tracer = &scanner->tier->tracer;
    unsigned derivations = tracer->stats.derivations;
    tracer->stats.is_due = true;
    tracer->stats.wasted_work = INT32_MAX;
    for (size_t i = 0; i < 6; i++)
        scan(scanner, access_line, &random);
    cr_assert_gt(tracer->stats.derivations, derivations);
    cr_expect_geq(scan(scanner, access_line, &random), 95);
    relex_scanner_release(scanner);
}

Test(coverage, records_of_several_lines)
{
    expect_traces("%{TIMESTAMP_ISO8601:time} %{LOGLEVEL:level} %{GREEDYDATA:message}", "\\d{4}-",
                  stack_line, 95);
    expect_traces("java", NULL, stack_line, 75);
}

Test(coverage, traces_follow_a_drift_and_keep_the_old_format)
{
    test_random random = {2};
    relex_scanner *scanner = scanner_for(
        "^(?:%{SYSLOGBASE} %{GREEDYDATA:message}|%{IPV4:client} - - %{GREEDYDATA:request})", NULL);
    scan(scanner, syslog_line, &random);
    cr_expect_geq(scan(scanner, syslog_line, &random), 95);
    for (size_t i = 0; i < 8; i++)
        scan(scanner, access_line, &random);
    cr_expect_geq(scan(scanner, access_line, &random), 95);
    cr_expect_geq(scan(scanner, syslog_line, &random), 95);
    relex_scanner_release(scanner);
}
