/* The engines that patterns get by default, on lists and lines that call for each. */
#include "fixture.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static relex_options *states_alone(void)
{
    relex_options *options = options_with(RELEX_OPTION_BACKTRACKER, RELEX_USE_NEVER);
    relex_options_set(options, RELEX_OPTION_FILTER, RELEX_USE_NEVER);
    return options;
}

static uint64_t bytes_of(const relex_scanner *scanner, relex_engine engine)
{
    return relex_scanner_engine_bytes(scanner, engine);
}

/* Asserts the records, and returns the scanner that gave them. */
static relex_scanner *scan(relex_patterns *patterns, relex_options *options,
                           const test_bytes *input, const test_bytes *expected)
{
    relex_scanner *scanner = compile_patterns(patterns, options);
    char *found = describe_records(scanner, input->data);
    cr_assert(strcmp(found, expected->data) == 0, "the records differ");
    free(found);
    return scanner;
}

/* Literals of every length stand at every distance from both ends of a line. */
Test(engines, the_filter_finds_each_literal_wherever_it_stands)
{
    static const char *const levels[] = {"host", "avx2", "baseline"};
    static const size_t list_sizes[] = {1, 7, 30, 900};
    test_random random = {1};
    for (size_t trial = 0; trial < 24; trial++) {
        size_t count = list_sizes[trial % TEST_COUNT_OF(list_sizes)];
        relex_patterns *patterns = relex_patterns_new();
        char **words = test_resize(NULL, count * sizeof *words);
        for (size_t i = 0; i < count; i++) {
            words[i] = i == 0 && trial % 5 < 3
                           ? test_format("%.*s", (int)(trial % 5 + 1), "@Q@")
                           : test_format("<%zu%.*s>", i, (int)(i % 20), "ZZZZZZZZZZZZZZZZZZZZ");
            char *pattern = test_format("%s%s", i % 2 ? "(?i)" : "", words[i]);
            add_pattern(patterns, PCRE, pattern);
            free(pattern);
        }
        test_bytes input = {0};
        test_bytes expected = {0};
        for (size_t line = 0; line < 1500; line++) {
            size_t i = test_random_below(&random, count);
            bool matches = test_random_one_in(&random, 4);
            test_bytes_printf(&input, "%*s%s%*s\n", (int)test_random_below(&random, 140), "",
                              matches ? words[i] : "<Z>", (int)test_random_below(&random, 4), "");
            test_bytes_printf(&expected, "%s", line > 0 ? " | " : "");
            if (matches)
                test_bytes_printf(&expected, "rule_%zu", i + 1);
            else
                test_bytes_printf(&expected, "unmatched");
        }
        relex_options *options = options_with(RELEX_OPTION_FILTER, RELEX_USE_ALWAYS);
        relex_options_set(options, RELEX_OPTION_BACKTRACKER, RELEX_USE_ALWAYS);
        relex_options_set_text(options, RELEX_TEXT_CPU, levels[trial % TEST_COUNT_OF(levels)]);
        relex_scanner *scanner = scan(patterns, options, &input, &expected);
        cr_expect_gt(bytes_of(scanner, RELEX_ENGINE_FILTER), input.size / 2);
        relex_scanner_release(scanner);
        for (size_t i = 0; i < count; i++)
            free(words[i]);
        free((void *)words);
        test_bytes_free(&input);
        test_bytes_free(&expected);
    }
}

Test(engines, a_filter_that_passes_most_messages_switches_itself_off)
{
    enum { MESSAGES = 20000 };
    relex_scanner *scanner =
        compile_patterns(patterns_of(PCRE, "request", NULL),
                         options_with(RELEX_OPTION_BACKTRACKER, RELEX_USE_NEVER));
    relex_stream *stream;
    relex_fields *fields = relex_fields_new();
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    size_t matches = 0;
    for (size_t i = 0; i < MESSAGES; i++) {
        const char *text = i % 10 ? "a request was served" : "it was not";
        relex_message message;
        relex_stream_parse_message(stream, fields, text, strlen(text), &message);
        matches += message.rule;
    }
    relex_stream_free(stream);
    cr_expect_eq(matches, MESSAGES / 10 * 9);
    cr_expect_gt(bytes_of(scanner, RELEX_ENGINE_FILTER), 0);
    cr_expect_lt(bytes_of(scanner, RELEX_ENGINE_FILTER), MESSAGES / 20);
    relex_fields_free(fields);
    relex_scanner_release(scanner);
}

/* The first pattern has a state for each way to place digits among 40 bytes. */
Test(engines, a_pattern_whose_states_do_not_settle_leaves_the_tables_to_the_others)
{
    test_random random = {2};
    test_bytes input = {0};
    test_bytes expected = {0};
    for (size_t line = 0; line < 60000; line++) {
        char text[65] = {0};
        for (size_t i = 0; i < 64; i++)
            text[i] = "1a"[test_random_below(&random, 2)];
        bool has_end = test_random_one_in(&random, 2);
        test_bytes_printf(&input, "%s%s\n", text, has_end ? "." : "");
        test_bytes_printf(&expected, "%s%s", line > 0 ? " | " : "",
                          has_end && text[23] == '1' ? "rule_1 n=<1>"
                          : text[0] == 'a'           ? "rule_2"
                                                     : "unmatched");
    }
    relex_patterns *patterns = patterns_of(PCRE, "(?<n>\\d)\\w{40}\\W", NULL);
    add_pattern(patterns, PCRE, "^a");
    relex_scanner *scanner = scan(patterns, NULL, &input, &expected);
    cr_expect_gt(bytes_of(scanner, RELEX_ENGINE_BACKTRACKER), input.size / 2);
    cr_expect_lt(relex_scanner_measure(scanner, RELEX_MEASURE_LINE_STATES), 100);
    cr_expect_null(relex_scanner_simulation_reason(scanner));
    relex_scanner_release(scanner);
    test_bytes_free(&input);
    test_bytes_free(&expected);
}

/* The backtracker would keep a choice for each of the bytes. */
Test(engines, a_record_that_is_too_long_for_the_backtracker_gets_states)
{
    test_bytes input = {0};
    for (size_t i = 0; i < 1500000; i++)
        test_bytes_append(&input, "ab", 2);
    test_bytes_printf(&input, "\n");
    test_bytes expected = {0};
    test_bytes_printf(&expected, "rule_1 last=<b>");
    relex_scanner *scanner =
        scan(patterns_of(PCRE, "^(?:\\w|\\S)*(?<last>\\w)", NULL),
             options_with(RELEX_OPTION_BACKTRACKER, RELEX_USE_ALWAYS), &input, &expected);
    cr_expect_gt(relex_scanner_measure(scanner, RELEX_MEASURE_LINE_STATES), 0);
    relex_scanner_release(scanner);
    test_bytes_free(&input);
    test_bytes_free(&expected);
}

static void expect_message(relex_dialect dialect, const char *pattern, const char *text,
                           const char *field)
{
    for (int by_states = 0; by_states < 2; by_states++) {
        relex_scanner *scanner = compile_patterns(patterns_of(dialect, pattern, NULL),
                                                  by_states ? states_alone() : NULL);
        relex_stream *stream;
        relex_fields *fields = relex_fields_new();
        relex_message message;
        relex_mismatch mismatch;
        cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
        cr_assert_eq(relex_stream_parse_message(stream, fields, text, strlen(text), &message),
                     RELEX_OK);
        cr_assert_eq(message.field_count, field != NULL, "%s", pattern);
        if (field)
            cr_expect(message.fields->size == strlen(field) &&
                          memcmp(message.fields->text, field, strlen(field)) == 0,
                      "%s", pattern);
        const uint32_t *bounds;
        cr_assert_eq(relex_fields_locate(fields, scanner, 1, text, strlen(text), &bounds),
                     RELEX_OK);
        cr_expect(!field || bounds[1] - bounds[0] == strlen(field), "%s", pattern);
        cr_assert_eq(relex_scanner_explain(scanner, text, strlen(text), &mismatch, NULL), RELEX_OK);
        cr_expect_eq(mismatch.rule, message.rule == 0, "%s", pattern);
        relex_fields_free(fields);
        relex_stream_free(stream);
        relex_scanner_release(scanner);
    }
}

Test(engines, a_message_is_one_record)
{
    expect_message(GROK, "ERROR %{GREEDYDATA:m}", "ERROR boom\n  at A.b", "boom\n  at A.b");
    expect_message(GROK, "ERROR %{GREEDYDATA:m}", "ERROR boom\r\n", "boom");
    expect_message(GROK, "^(?<m>b)$", "a\nb\nc", "b");
    expect_message(GROK, "^%{GREEDYDATA:m}$", "", "");
    expect_message(PCRE, "ERROR (?<m>.*)", "ERROR boom\n  at A.b", "boom");
    expect_message(PCRE, "(?<m>a.*)$", "a\nb", NULL);
    expect_message(PCRE, "(?<m>a\\sb)", "a\nb", "a\nb");
}

/* Each way through the repeats leaves its own choices of the atomic group pending. */
Test(engines, a_pattern_with_too_many_pending_groups_goes_to_the_backtracker)
{
    const char *pattern = "^(?<all>(?:(?:\\S{1,3}\\x{FFFD}{1,40})+(?:\\S{1,40}k{2}+)?+){2})";
    test_bytes input = {0};
    for (size_t i = 0; i < 20; i++)
        test_bytes_printf(&input, "\xFF\uFFFD\uFFFD");
    for (int by_states = 0; by_states < 2; by_states++) {
        relex_scanner *scanner =
            compile_patterns(patterns_of(PCRE, pattern, NULL), by_states ? states_alone() : NULL);
        relex_fields *fields = relex_fields_new();
        const uint32_t *bounds;
        uint32_t size = (uint32_t)input.size;
        relex_status status = RELEX_OK;
        for (size_t i = 0; status == RELEX_OK && i < 400; i++)
            status = relex_fields_locate(fields, scanner, 1, input.data, size, &bounds);
        cr_expect_eq(status, by_states ? RELEX_ERROR_LIMIT : RELEX_OK);
        cr_expect(by_states || bounds[1] == size);
        relex_fields_free(fields);
        relex_scanner_release(scanner);
    }
    test_bytes_free(&input);
}
