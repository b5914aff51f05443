/* Random rules on random input. One spec holds many sets of rules, each in a start condition of its
 * own, so that one run of the compiler serves them all. */
#include "harness.h"

#include <relex/relex.h>
#include <stdlib.h>

enum { CONDITIONS = 24, RULES_EACH = 4, INPUT_SIZE = 1500 };

TestSuite(random, .init = enter_workspace, .fini = leave_workspace);

static const char *const atoms[] = {"a", "a", "b", "c", "[ab]", "[^a]", "[ac]", ".", "\\n", "\\0"};

/* The pattern never matches the empty string. */
static void add_pattern(test_bytes *spec, test_random *random, int depth)
{
    static const char *const forms[] = {"PP", "(P|P)", "(P)+", "(P)*P", "P(P)?", "(P){1,3}"};
    if (depth == 0 || test_random_one_in(random, 5)) {
        test_bytes_printf(spec, "%s", TEST_PICK(random, atoms));
        return;
    }
    for (const char *at = TEST_PICK(random, forms); *at; at++) {
        if (*at == 'P')
            add_pattern(spec, random, depth - 1);
        else
            test_bytes_append(spec, at, 1);
    }
}

/* flex can be trusted only where head or tail has a fixed length. */
static void add_rule(test_bytes *spec, test_random *random, bool both_may_vary)
{
    bool has_tail = test_random_one_in(random, both_may_vary ? 2 : 4);
    bool head_varies = !has_tail || both_may_vary || test_random_one_in(random, 2);
    test_bytes_printf(spec, "%s", test_random_one_in(random, 6) ? "^" : "");
    add_pattern(spec, random, head_varies ? 2 : 0);
    if (has_tail) {
        test_bytes_printf(spec, "/");
        add_pattern(spec, random, both_may_vary || !head_varies ? 2 : 0);
    }
    test_bytes_printf(spec, " ;\n");
}

/* The program prints the rule and length of each match, for each condition in turn. */
static test_bytes make_spec(test_random *random, bool both_may_vary)
{
    test_bytes spec = {0};
    test_bytes_printf(&spec, "%%option noyywrap\n%%{\n#define ECHO\n#define YY_USER_ACTION "
                             "printf(\"%%d %%d\\n\", yy_act %% YY_NUM_RULES, yyleng);\n%%}\n");
    for (int condition = 1; condition <= CONDITIONS; condition++)
        test_bytes_printf(&spec, "%%x C%d\n", condition);
    test_bytes_printf(&spec, "%%%%\n");
    for (int i = 0; i < CONDITIONS * RULES_EACH; i++) {
        test_bytes_printf(&spec, "<C%d>", 1 + i / RULES_EACH);
        add_rule(&spec, random, both_may_vary);
    }
    test_bytes_printf(&spec,
                      "%%%%\nint main(void) { for (int i = 1; i <= %d; i++) {\n"
                      "rewind(stdin); yyrestart(stdin); BEGIN i; yylex(); }\n"
                      "return yylex_destroy(); }\n",
                      CONDITIONS);
    put_file("random.l", spec.data);
    return spec;
}

/* Long runs of a short unit make searches read far ahead. */
static test_bytes make_input(test_random *random)
{
    static const char letters[] = {'a', 'a', 'a', 'b', 'b', 'c', '\n', '\0'};
    test_bytes input = {0};
    while (input.size < INPUT_SIZE) {
        const char unit[] = {TEST_PICK(random, letters), TEST_PICK(random, letters)};
        size_t size = 1 + test_random_below(random, 2);
        for (size_t times = test_random_one_in(random, 40) ? 90 : 1; times > 0; times--)
            test_bytes_append(&input, unit, size);
    }
    free(test_file_write(workspace, "input", input.data, input.size));
    return input;
}

static test_bytes scan_with_library(const test_bytes *spec, const test_bytes *input)
{
    relex_options *options = relex_options_new();
    relex_scanner *scanner = NULL;
    relex_stream *stream = NULL;
    cr_assert_eq(relex_options_set(options, RELEX_OPTION_NO_ACTIONS, 1), RELEX_OK);
    cr_assert_eq(relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_TABLE), RELEX_OK);
    cr_assert_eq(relex_compile(spec->data, spec->size, "random.l", options, &scanner, NULL),
                 RELEX_OK);
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);

    test_bytes lines = {0};
    for (uint32_t condition = 1; condition <= CONDITIONS; condition++) {
        relex_stream_reset(stream);
        cr_assert_eq(relex_stream_begin(stream, condition), RELEX_OK);
        cr_assert_eq(relex_stream_feed(stream, input->data, input->size), RELEX_OK);
        relex_stream_finish(stream);
        for (relex_token token; relex_stream_next(stream, &token) == RELEX_OK;)
            test_bytes_printf(&lines, "%u %zu\n", token.rule, token.size);
    }
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    relex_options_free(options);
    return lines;
}

/* $RELEX_SEED tries other rules. */
static void compare(bool with_flex)
{
    const char *seed = getenv("RELEX_SEED");
    test_random random = {seed ? strtoull(seed, NULL, 10) : 1};
    test_bytes spec = make_spec(&random, !with_flex);
    test_bytes input = make_input(&random);
    if (with_flex)
        build_with_flex("random.l");
    test_bytes expected =
        with_flex ? output_of("./scanner < input") : scan_with_library(&spec, &input);
    cr_assert_gt(expected.size, INPUT_SIZE);
    expect_of_every_build("random.l", "./scanner < input", expected.data);
    test_bytes_free(&expected);
    test_bytes_free(&input);
    test_bytes_free(&spec);
}

Test(random, as_flex)
{
    compare(true);
}

Test(random, variable_trailing_context_as_the_library)
{
    compare(false);
}
