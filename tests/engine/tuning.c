/* Code that is tuned to a sample gives the same tokens, on input like the sample and on any other.
 * Unlike its neighbours this suite looks inside, to be sure that tuned code is what ran. */
#include "harness/model.h"
#include "plan/lanes/fuse.h"
#include "plan/lanes/prune.h"
#include "scanner/scanner.h"
#include "suite.h"

#include <stdlib.h>

TestSuite(tuning, .timeout = GENEROUS_TIMEOUT);

/* Returns whether the sample changed the states. `most_states` is 0 not to prune them. Its excerpts
 * mostly start in a wrong condition, which may only make for worse guesses. */
static bool tune_tables(relex_scanner *scanner, test_bytes input, uint32_t most_states)
{
    rx_tier *tier = scanner->tier;
    rx_sample *sample = calloc(1, sizeof *sample);
    rx_fused tuned = {0};
    REQUIRE(sample);
    for (size_t at = 0; at < input.size; at += RX_LONGEST_EXCERPT)
        rx_sample_add(sample, &(rx_run){(const uint8_t *)input.data, .at = (uint32_t)at,
                                        .limit = (uint32_t)input.size});
    ASSERT_OK(rx_fuse(&tuned, &tier->plan, sample, &tier->lane_arena));
    rx_fused pruned;
    if (most_states > 0 && tuned.state_count > 0 &&
        rx_prune(&pruned, &tuned, &tier->plan, sample, most_states, &tier->lane_arena))
        tuned = pruned;
    bool differs = tuned.state_count != tier->plan.fused.state_count;
    tier->plan.fused = tuned;
    free(sample);
    return differs && tuned.state_count > 0;
}

static const unsigned all_features[] = {0,
                                        MODEL_CONDITIONS | MODEL_ANCHORS,
                                        MODEL_LESS,
                                        MODEL_ANCHORS | MODEL_FIXED_TAILS,
                                        MODEL_VARIABLE_TAILS,
                                        MODEL_CONDITIONS | MODEL_STACK | MODEL_FIXED_TAILS |
                                            MODEL_LESS};

/* Returns how many got stack marks. */
static unsigned check_random_specs(const unsigned *features, size_t feature_count, bool prunes)
{
    static const variant lanes = {"tuned lanes", RELEX_BACKEND_TABLE, RELEX_KERNEL_LANES, NULL};
    const char *rounds = getenv("RELEX_TEST_ROUNDS");
    unsigned changed = 0;
    unsigned stacked = 0;
    for (uint64_t seed = 0; seed < 200 * (rounds ? strtoull(rounds, NULL, 10) : 1); seed++) {
        test_random random = {seed};
        model *made = model_new(&random, features[seed % feature_count]);
        relex_scanner *scanner = variant_compile(&lanes, made->spec.data, NULL);
        test_bytes sampled = model_input(made, &random, 1 + test_random_below(&random, 20000));
        changed += tune_tables(scanner, sampled, prunes ? 5 + test_random_below(&random, 40) : 0);
        stacked += scanner->plan->fused.first_stack < scanner->plan->fused.first_patch;
        test_bytes input = model_input(made, &random, LANE_INPUT_BYTES / 2);
        transcript expected = model_scan(made, &input);
        expect_none(find_difference(&expected, scanner, input, (scan_setup){0}, &(feeding){0}, 1),
                    made->spec.data, lanes.name);
        transcript_free(&expected);
        test_bytes_free(&input);
        test_bytes_free(&sampled);
        relex_scanner_release(scanner);
        model_free(made);
    }
    cr_expect_geq(changed, 3);
    return stacked;
}

Test(tuning, of_random_specs)
{
    check_random_specs(all_features, TEST_COUNT_OF(all_features), false);
}

Test(tuning, of_random_specs_cut_down_to_their_busy_states)
{
    check_random_specs(all_features, TEST_COUNT_OF(all_features), true);
}

Test(tuning, of_random_specs_that_push_and_pop)
{
    static const unsigned features[] = {MODEL_CONDITIONS | MODEL_STACK,
                                        MODEL_CONDITIONS | MODEL_STACK | MODEL_ANCHORS};
    cr_expect_geq(check_random_specs(features, TEST_COUNT_OF(features), false), 20);
}

#if WITH_JIT
static const char spec[] = "%%\n[a-z][a-z.-]*@[a-z-]+(\\.[a-z]+)+ return MAIL;\n"
                           "[0-9]{4}(-[0-9]{4}){3} return CARD;\n\\\"[^\"\\n]*\\\" return STRING;\n"
                           "[a-z]+ return WORD;\n[0-9]+ return NUMBER;\n[ \\n]\n. return OTHER;\n";

/* One piece in so many gets the ending that makes it one token. */
static test_bytes near_misses(size_t one_in)
{
    static const char *const pieces[][2] = {
        {"kim-lee@mail-host", ".org"}, {"1234-5678-9012-345", "6"}, {"\"a few words", "\""}};
    test_random random = {one_in};
    test_bytes input = {0};
    while (input.size < LANE_INPUT_BYTES) {
        const char *const *piece = pieces[test_random_below(&random, TEST_COUNT_OF(pieces))];
        test_bytes_printf(&input, "%s%s%s", piece[0],
                          test_random_one_in(&random, one_in) ? piece[1] : "",
                          test_random_one_in(&random, 2) ? "\n" : " ");
    }
    return input;
}

static void expect_as_flex(const test_flex *flex, const relex_scanner *scanner, size_t one_in,
                           const variant *way)
{
    test_bytes input = near_misses(one_in);
    transcript expected = transcript_of_flex(flex, 0, input, false);
    expect_on_lanes(&expected, scanner, input, (scan_setup){0}, "against flex", way);
    transcript_free(&expected);
    test_bytes_free(&input);
}

static void scan_often(const relex_scanner *scanner, test_bytes input, unsigned times)
{
    for (unsigned i = 0; i < times; i++) {
        transcript got = transcript_of(scanner, input, (scan_setup){0}, (feeding){0});
        transcript_free(&got);
    }
}

/* Its states are far too many for pairs, and the second input visits those that were cut off. */
Test(tuning, of_the_bundled_log_spec_gives_it_pairs)
{
    static const variant lanes = {"lanes", RELEX_BACKEND_JIT, RELEX_KERNEL_LANES, NULL};
    static const variant lazy = {"lazy", RELEX_BACKEND_LAZY, RELEX_KERNEL_AUTO, NULL};
    const char *log = relex_bundled_find("log")->text;
    relex_options *options = options_with(RELEX_OPTION_JIT_THRESHOLD, 1 << 20);
    relex_scanner *scanner = variant_compile(&lanes, log, options);
    test_bytes usual = {0};
    test_bytes_repeat(&usual, "2024-03-05 09:12:44 INFO saved /var/db in 3.5 ms\n", 1500);
    scan_often(scanner, usual, 150);
    cr_assert(relex_scanner_wait(scanner, UINT32_MAX));
    const rx_native *code = rx_tier_code(scanner->tier);
    cr_expect_eq(rx_step_layout_of(code->fused).pairs, code->has_step_table); /* only with AVX2 */
    cr_expect_not(rx_step_layout_of(&scanner->plan->fused).pairs);

    test_bytes other = near_misses(2);
    test_bytes_repeat(&other, "fe80::1 00:00:5e:00:53:01 Tue, 5 Mar 2024 192.0.2.7 a://b\n", 999);
    relex_scanner *witness = variant_compile(&lazy, log, NULL);
    transcript expected = transcript_of(witness, other, (scan_setup){0}, (feeding){0});
    expect_on_lanes(&expected, scanner, other, (scan_setup){0}, "log", &lanes);
    transcript_free(&expected);
    test_bytes_free(&other);
    test_bytes_free(&usual);
    relex_scanner_release(witness);
    relex_scanner_release(scanner);
    relex_options_free(options);
}

static const char nesting_spec[] =
    "%option stack\n%x TEXT\n%%\n[a-z]+ return NAME;\n\\\" { yy_push_state(TEXT); return QUOTE; }\n"
    "\"{\" yy_push_state(INITIAL);\n\"}\" { yy_pop_state(); return CLOSE; }\n[ \\n]\n. return "
    "OTHER;\n"
    "<TEXT>[^\"$;]+|[$;] return WORDS;\n<TEXT>\"${\" { yy_push_state(INITIAL); return OPEN; }\n"
    "<TEXT>\\\" { yy_pop_state(); return QUOTE; }\n";

static void add_nested(test_bytes *input, test_random *random, unsigned depth, const char *text)
{
    for (size_t count = 1 + test_random_below(random, 2); count > 0; count--) {
        size_t kind = depth > 0 ? test_random_below(random, 3) : 0;
        test_bytes_printf(input, kind == 0 ? "ab;\n" : kind == 1 ? "{" : "\"%s${", text);
        if (kind > 0)
            add_nested(input, random, depth - 1, text);
        test_bytes_printf(input, kind == 0 ? " " : kind == 1 ? "};" : "}%s\"", text);
    }
}

static test_bytes nested(unsigned depth, const char *text)
{
    test_random random = {depth};
    test_bytes input = {0};
    while (input.size < LANE_INPUT_BYTES)
        add_nested(&input, &random, depth, text);
    return input;
}

/* The later inputs nest deeper than the sample, and have strings that look like code, even where
 * a block starts. */
Test(tuning, lets_native_lanes_foresee_pops)
{
    test_flex *flex = test_flex_new(nesting_spec, strlen(nesting_spec), true);
    test_bytes inputs[] = {nested(4, ";a b"), nested(20, ";a b"), nested(4, "};\n{"),
                           nested(2, ";};};};};};};};};};};};};};};};}")};
    EACH_VARIANT (way) {
        if (way->backend != RELEX_BACKEND_JIT || way->kernel != RELEX_KERNEL_LANES)
            continue;
        relex_options *options = options_with(RELEX_OPTION_JIT_THRESHOLD, 1 << 20);
        relex_scanner *scanner = variant_compile(way, nesting_spec, options);
        scan_often(scanner, inputs[0], 150);
        cr_assert(relex_scanner_wait(scanner, UINT32_MAX));
        const rx_fused *tuned = rx_tier_code(scanner->tier)->fused;
        cr_expect_lt(tuned->first_stack, tuned->first_patch, "%s", way->name);
        /* What repairs cost is counted in bytes. */
        _Atomic uint64_t *lost = &scanner->tier->demand[RX_DEMAND_TUNED_LANES];
        *lost = 0;
        scan_often(scanner, inputs[0], 1);
        cr_expect_lt(*lost, inputs[0].size / 2, "%s", way->name);
        for (size_t i = 0; i < TEST_COUNT_OF(inputs); i++) {
            transcript expected = transcript_of_flex(flex, 0, inputs[i], false);
            expect_on_lanes(&expected, scanner, inputs[i], (scan_setup){0}, "against flex", way);
            transcript_free(&expected);
        }
        relex_scanner_release(scanner);
        relex_options_free(options);
    }
    for (size_t i = 0; i < TEST_COUNT_OF(inputs); i++)
        test_bytes_free(&inputs[i]);
    test_flex_free(flex);
}

Test(tuning, of_native_code_as_it_scans)
{
    test_flex *flex = test_flex_new(spec, strlen(spec), true);
    test_bytes input = near_misses(50);
    EACH_VARIANT (way) {
        bool on_lanes = way->kernel == RELEX_KERNEL_LANES;
        if (way->backend != RELEX_BACKEND_JIT || (!on_lanes && way->kernel != RELEX_KERNEL_DIRECT))
            continue;
        relex_options *options = options_with(RELEX_OPTION_JIT_THRESHOLD, 1 << 20);
        relex_scanner *scanner = variant_compile(way, spec, options);
        const rx_tier *tier = scanner->tier;
        scan_often(scanner, input, 150);
        cr_assert(relex_scanner_wait(scanner, UINT32_MAX));
        if (on_lanes)
            cr_expect_neq(rx_tier_code(tier)->fused, &tier->plan.fused, "%s", way->name);
        else
            cr_expect(tier->direct_is_tuned, "%s", way->name);
        expect_as_flex(flex, scanner, 50, way);
        expect_as_flex(flex, scanner, 2, way);
        expect_as_flex(flex, scanner, 1, way);
        relex_scanner_release(scanner);
        relex_options_free(options);
    }
    test_bytes_free(&input);
    test_flex_free(flex);
}
#endif
