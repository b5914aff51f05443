/* Seeded random specs and inputs, against the naive scanner and flex. RELEX_TEST_ROUNDS multiplies
 * the number of specs. */
#include "harness/model.h"
#include "suite.h"

#include <stdlib.h>

TestSuite(random_specs, .timeout = GENEROUS_TIMEOUT);

/* Native code and flex are slow to build, so they see only the first specs of each round. */
enum { SPECS_PER_ROUND = 8, SPECS_FOR_SLOW_BUILDS = 2, SHORT_INPUTS = 8 };

static void check_with_flex(const model *made, const transcript *expected, test_bytes input)
{
    test_flex *flex = test_flex_new(made->spec.data, made->spec.size, true);
    transcript theirs = transcript_of_flex(flex, 0, input, false);
    expect_none(token_list_difference(&expected->tokens, &theirs.tokens, input), made->spec.data,
                "flex, against the model");
    transcript_free(&theirs);
    test_flex_free(flex);
}

static void check_short_inputs(model *made, test_random *random, const relex_scanner *scanner,
                               const variant *way)
{
    static const feeding ways[] = {{.positions = true}, {.chunk = 1}};
    for (size_t i = 0; i < SHORT_INPUTS; i++) {
        test_bytes input = model_input(made, random, test_random_below(random, 150));
        transcript expected = model_scan(made, &input);
        expect_none(
            find_difference(&expected, scanner, input, (scan_setup){0}, ways, TEST_COUNT_OF(ways)),
            made->spec.data, way->name);
        transcript_free(&expected);
        test_bytes_free(&input);
    }
}

/* None of these choices may change a token. */
static relex_options *random_options(test_random *random)
{
    relex_options *options =
        options_with(RELEX_OPTION_CONSTRUCTION, (int64_t)test_random_below(random, 3));
    if (test_random_one_in(random, 2))
        ASSERT_OK(relex_options_set(options, RELEX_OPTION_LAZY_CACHE_BYTES, 4096));
    return options;
}

/* With no DFA allowed, `auto` runs on snapshots of the states that the input has visited. The short
 * inputs then lead out of those. */
static void check_hot_states(model *made, test_random *random, const transcript *expected,
                             test_bytes input, bool native)
{
    static const relex_kernel kernels[] = {RELEX_KERNEL_DIRECT, RELEX_KERNEL_LANES,
                                           RELEX_KERNEL_LINES};
    const variant way = {"hot states", RELEX_BACKEND_AUTO,
                         kernels[test_random_below(random, TEST_COUNT_OF(kernels))], NULL};
    relex_options *options = options_with(RELEX_OPTION_MAX_DFA_STATES, 1);
    ASSERT_OK(relex_options_set(options, RELEX_OPTION_JIT_THRESHOLD, native ? 1 : INT64_MAX));
    relex_scanner *scanner = variant_compile(&way, made->spec.data, options);
    relex_scanner_expect(scanner, UINT32_MAX);
    expect_on_lanes(expected, scanner, input, (scan_setup){0}, made->spec.data, &way);
    check_short_inputs(made, random, scanner, &way);
    expect_on_lanes(expected, scanner, input, (scan_setup){0}, made->spec.data, &way);
    relex_scanner_release(scanner);
    relex_options_free(options);
}

static void check_spec(unsigned features, uint64_t seed, bool slow_builds)
{
    test_random random = {seed << 8 | features};
    model *made = model_new(&random, features);
    relex_options *options = random_options(&random);
    test_bytes input =
        model_input(made, &random, LANE_INPUT_BYTES - test_random_below(&random, 30000));
    transcript expected = model_scan(made, &input);
    if (slow_builds && !(features & MODEL_VARIABLE_TAILS))
        check_with_flex(made, &expected, input);

    EACH_VARIANT (way) {
        if (way->backend == RELEX_BACKEND_JIT && !slow_builds)
            continue;
        relex_scanner *scanner = variant_compile(way, made->spec.data, options);
        check_short_inputs(made, &random, scanner, way);
        expect_on_lanes(&expected, scanner, input, (scan_setup){0}, made->spec.data, way);
        relex_scanner_release(scanner);
    }
    check_hot_states(made, &random, &expected, input, slow_builds);
    transcript_free(&expected);
    test_bytes_free(&input);
    relex_options_free(options);
    model_free(made);
}

static void check_specs(unsigned features)
{
    const char *rounds = getenv("RELEX_TEST_ROUNDS");
    uint64_t count = SPECS_PER_ROUND * (rounds ? strtoull(rounds, NULL, 10) : 1);
    cr_assert_gt(count, 0);
    for (uint64_t seed = 0; seed < count; seed++)
        check_spec(features, seed, seed % SPECS_PER_ROUND < SPECS_FOR_SLOW_BUILDS);
}

Test(random_specs, plain)
{
    check_specs(0);
}

Test(random_specs, with_conditions)
{
    check_specs(MODEL_CONDITIONS);
}

Test(random_specs, with_anchors)
{
    check_specs(MODEL_CONDITIONS | MODEL_ANCHORS);
}

Test(random_specs, with_a_stack)
{
    check_specs(MODEL_CONDITIONS | MODEL_STACK);
}

Test(random_specs, with_fixed_trailing_context)
{
    check_specs(MODEL_ANCHORS | MODEL_FIXED_TAILS);
}

Test(random_specs, with_variable_trailing_context)
{
    check_specs(MODEL_ANCHORS | MODEL_VARIABLE_TAILS);
}

Test(random_specs, with_yyless)
{
    check_specs(MODEL_CONDITIONS | MODEL_ANCHORS | MODEL_FIXED_TAILS | MODEL_LESS);
}

Test(random_specs, with_yymore)
{
    check_specs(MODEL_CONDITIONS | MODEL_STACK | MODEL_ANCHORS | MODEL_MORE);
}
