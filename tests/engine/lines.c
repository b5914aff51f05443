/* Specs of whole lines, on input where most lines are one token and the rest are anything but. */
#include "suite.h"

#include <stdlib.h>

TestSuite(lines, .timeout = GENEROUS_TIMEOUT);

static test_bytes random_lines(test_random *random)
{
    static const char *const heads[] = {"a", "a", "b", "b", "c", "12", "", "a\r", "!", " "};
    static const char *const pieces[] = {"a", "b", "1", "22", " ", "=", "a b=1 and so on", "\xff"};
    static const char *const endings[] = {"\n", "\n", "\n", "\n", "\n", "\r\n", "\n\n", "\n "};
    test_bytes input = {0};
    while (input.size < 2 * (size_t)LANE_INPUT_BYTES) {
        test_bytes_repeat(&input, TEST_PICK(random, heads), 1);
        for (size_t left = test_random_below(random, 7); left > 0; left--)
            test_bytes_repeat(&input, TEST_PICK(random, pieces),
                              test_random_one_in(random, 4000) ? 9000 : 1);
        test_bytes_repeat(&input, TEST_PICK(random, endings),
                          test_random_one_in(random, 2000) ? 5000 : 1);
    }
    input.size -= test_random_below(random, 3);
    return input;
}

static test_bytes random_spec(test_random *random)
{
    static const char *const starts[] = {"", "", "^", "<ON>", "<*>"};
    static const char *const heads[] = {"a", "b", "c", "[0-9]+", "[ab]+", ".", "!", "a?"};
    static const char *const bodies[] = {".*", ".*", "[^ \\n]*", "[^=\\n]*=.*", ".{0,20}", "[^b]*"};
    static const char *const endings[] = {"\\n", "\\n", "\\r?\\n", "\\n?", "", "", "$", "\\n+"};
    static const char *const actions[] = {
        "return A;", "return B;", "return C;", ";", "{ BEGIN(ON); return D; }", "BEGIN(INITIAL);"};
    static const char *const newlines[] = {"\\n ;", "\\n return NEWLINE;", "\\n+ return BREAK;",
                                           "^\\n return EMPTY;", "\\n BEGIN(INITIAL);"};
    test_bytes spec = {0};
    test_bytes_printf(&spec, "%%s ON\n%%%%\n");
    for (size_t left = 2 + test_random_below(random, 4); left > 0; left--) {
        test_bytes_printf(&spec, "%s", TEST_PICK(random, starts));
        test_bytes_printf(&spec, "%s", TEST_PICK(random, heads));
        test_bytes_printf(&spec, "%s", TEST_PICK(random, bodies));
        test_bytes_printf(&spec, "%s", TEST_PICK(random, endings));
        test_bytes_printf(&spec, " %s\n", TEST_PICK(random, actions));
    }
    test_bytes_printf(&spec, "%s\n", TEST_PICK(random, newlines));
    return spec;
}

static const variant lazily = {"lazy", RELEX_BACKEND_LAZY, RELEX_KERNEL_AUTO, NULL};
static const variant by_lines = {"lines", RELEX_BACKEND_TABLE, RELEX_KERNEL_LINES, NULL};

static void expect_lazy_tokens(const char *spec, test_bytes input, scan_setup setup)
{
    relex_scanner *scanner = variant_compile(&lazily, spec, NULL);
    transcript expected = transcript_of(scanner, input, setup, (feeding){0});
    relex_scanner_release(scanner);
    scanner = variant_compile(&by_lines, spec, NULL);
    cr_assert_gt(relex_scanner_measure(scanner, RELEX_MEASURE_LINE_STATES), 0);
    expect_on_lanes(&expected, scanner, input, setup, spec, &by_lines);
    relex_scanner_release(scanner);
    transcript_free(&expected);
}

Test(lines, random_specs)
{
    const char *rounds = getenv("RELEX_TEST_ROUNDS");
    uint64_t count = 60 * (rounds ? strtoull(rounds, NULL, 10) : 1);
    for (uint64_t seed = 1; seed <= count; seed++) {
        test_random random = {seed};
        test_bytes spec = random_spec(&random);
        test_bytes input = random_lines(&random);
        scan_setup setup = {.stop_offset = seed % 5 == 0 ? input.size / 2 : 0,
                            .max_token_bytes = seed % 7 == 0 ? 9000 : 0};
        expect_lazy_tokens(spec.data, input, setup);
        test_bytes_free(&input);
        test_bytes_free(&spec);
    }
}

Test(lines, every_way_to_end_one)
{
    test_random random = {1};
    test_bytes input = random_lines(&random);
    expect_tokens_of_flex(
        "%%\na.*\\n return WHOLE;\nb.* return BODY;\n^c[^ \\n]*$ return ANCHORED;\n"
        "[0-9].*\\n(\" \".*\\n)* return SEVERAL;\n!.*\\n ;\n\\n return NEWLINE;\n",
        input);
    expect_tokens_of_flex("%%\n.* return BODY;\n\\n return NEWLINE;\n", input);
    test_bytes_free(&input);
}
