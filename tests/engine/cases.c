/* Runs the files of cases/ on every variant. */
#include "harness/case_file.h"
#include "suite.h"

#include <criterion/parameterized.h>
#include <stdlib.h>
#include <string.h>

static const feeding short_ways[] = {
    {.edge = TEST_GUARD_START, .by_token = true},
    {.chunk = 1, .positions = true},
    {.chunk = 2, .by_token = true, .positions = true},
    {.chunk = 3, .threads = 1},
    {.chunk = 7, .seed = 1},
    /* Both counts pass 2^32 within the input. */
    {.chunk = 4, .positions = true, .first_offset = UINT32_MAX - 2, .first_line = UINT32_MAX},
};

static void check_scan(const engine_case *test, const case_scan *scan, const relex_scanner *scanner,
                       const variant *way)
{
    transcript whole = transcript_of(scanner, scan->input, test->setup, (feeding){0});
    char *got = case_notation(&whole, scanner, scan->input);
    if (strcmp(got, scan->expected.data) != 0)
        cr_expect_fail("%s\n[%s]\n  expected%s\n  got     %s", test->place, way->name,
                       scan->expected.data, got);
    expect_none(find_difference(&whole, scanner, scan->input, test->setup, short_ways,
                                TEST_COUNT_OF(short_ways)),
                test->place, way->name);
    free(got);
    transcript_free(&whole);
}

static void check_with_flex(const engine_case *test, const relex_scanner *scanner,
                            test_bytes long_input)
{
    bool no_actions = relex_options_get(test->options, RELEX_OPTION_NO_ACTIONS);
    bool skipped_too = no_actions || relex_options_get(test->options, RELEX_OPTION_KEEP_SKIPPED);
    uint32_t start =
        test->setup.start ? relex_scanner_find_condition(scanner, test->setup.start) : 0;
    test_flex *flex = test_flex_new(test->spec.data, test->spec.size, !no_actions);
    for (size_t i = 0; i <= test->scan_count; i++) {
        test_bytes input = i < test->scan_count ? test->scans[i].input : long_input;
        transcript theirs = transcript_of_flex(flex, start, input, skipped_too);
        transcript ours = transcript_of(scanner, input, test->setup, (feeding){0});
        expect_none(token_list_difference(&theirs.tokens, &ours.tokens, input), test->place,
                    "flex");
        cr_expect_eq(theirs.status == RELEX_END, ours.status == RELEX_END, "%s", test->place);
        transcript_free(&theirs);
        transcript_free(&ours);
    }
    test_flex_free(flex);
}

static void check_case(const engine_case *test)
{
    test_bytes long_input = case_long_input(test, LANE_INPUT_BYTES);
    relex_scanner *reference = variant_compile(variant_next(NULL), test->spec.data, test->options);
    transcript expected = transcript_of(reference, long_input, test->setup, (feeding){0});
    if (!test->unlike_flex)
        check_with_flex(test, reference, long_input);
    relex_scanner_release(reference);

    EACH_VARIANT (way) {
        relex_scanner *scanner = variant_compile(way, test->spec.data, test->options);
        for (size_t i = 0; i < test->scan_count; i++)
            check_scan(test, &test->scans[i], scanner, way);
        expect_on_lanes(&expected, scanner, long_input, test->setup, test->place, way);
        relex_scanner_release(scanner);
    }
    transcript_free(&expected);
    test_bytes_free(&long_input);
}

ParameterizedTestParameters(cases, give_their_tokens)
{
    size_t count = 0;
    case_path *paths = case_paths(&count);
    return cr_make_param_array(case_path, paths, count);
}

ParameterizedTest(case_path *path, cases, give_their_tokens, .timeout = GENEROUS_TIMEOUT)
{
    case_file_visit(path->text, check_case);
}
