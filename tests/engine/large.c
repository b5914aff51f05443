/* Specs past the sizes at which a rule, state or condition fits a byte or two. */
#include "suite.h"

TestSuite(large_specs, .timeout = GENEROUS_TIMEOUT);

/* Distinct numbers give distinct words, which share starts as keywords do. */
static void append_word(test_bytes *text, size_t number)
{
    test_random random = {number};
    for (; number > 0; number /= 8)
        test_bytes_printf(text, "%c", (char)('a' + number % 8));
    for (size_t i = 2 + test_random_below(&random, 4); i > 0; i--)
        test_bytes_printf(text, "%c", (char)('i' + test_random_below(&random, 18)));
}

/* Keywords, and now and then a keyword without its last letter, which is a name. */
static void check_keywords(size_t count, uint64_t least_states, bool native_too)
{
    test_bytes spec = {0};
    test_bytes_printf(&spec, "%%%%\n");
    for (size_t i = 1; i <= count; i++) {
        append_word(&spec, i);
        test_bytes_printf(&spec, " return K%zu;\n", i);
    }
    test_bytes_printf(&spec, "[a-z]+ return NAME;\n[ \\n]\n");

    test_random random = {count};
    test_bytes input = {0};
    transcript expected = {.status = RELEX_END};
    while (input.size < LANE_INPUT_BYTES) {
        size_t start = input.size;
        size_t rule = 1 + test_random_below(&random, count);
        append_word(&input, rule);
        if (test_random_one_in(&random, 5)) {
            input.size--;
            rule = count + 1;
        }
        token_list_add(&expected.tokens,
                       (noted_token){start, (uint32_t)(input.size - start), (uint32_t)rule});
        test_bytes_printf(&input, test_random_one_in(&random, 9) ? "\n" : " ");
    }

    EACH_HOST_VARIANT (way) {
        if (way->backend == RELEX_BACKEND_JIT && !native_too)
            continue;
        relex_scanner *scanner = variant_compile(way, spec.data, NULL);
        if (way->backend != RELEX_BACKEND_LAZY)
            cr_expect_geq(relex_scanner_measure(scanner, RELEX_MEASURE_MIN_STATES), least_states);
        if (way->kernel == RELEX_KERNEL_LANES && least_states < 10000)
            cr_expect_gt(relex_scanner_measure(scanner, RELEX_MEASURE_LANE_STATES), 0);
        expect_on_lanes(&expected, scanner, input, (scan_setup){0}, "keywords", way);
        relex_scanner_release(scanner);
    }
    transcript_free(&expected);
    test_bytes_free(&input);
    test_bytes_free(&spec);
}

Test(large_specs, around_255_rules)
{
    for (size_t count = 250; count <= 256; count++)
        check_keywords(count, 256, count == 250);
}

Test(large_specs, thousands_of_states)
{
    check_keywords(1200, 4000, true);
}

Test(large_specs, more_than_65535_states)
{
    check_keywords(17000, 65536, false);
}

Test(large_specs, thousands_of_states_that_back_up)
{
    test_random random = {1};
    test_bytes input = {0};
    while (input.size < LANE_INPUT_BYTES)
        test_bytes_printf(&input, "%c", "aaaaaaaaaabbbbbbbbbb\n"[test_random_below(&random, 21)]);
    expect_tokens_of_flex("%%\n[ab]*a[ab]{10} return FAR;\nb+ return BS;\n", input);
    test_bytes_free(&input);
}

Test(large_specs, hundreds_of_conditions)
{
    enum { COUNT = 300 };
    test_bytes spec = {0};
    for (int i = 1; i < COUNT; i++)
        test_bytes_printf(&spec, "%%x C%d\n", i);
    test_bytes_printf(&spec, "%%%%\na+ BEGIN(C1);\n<*>; BEGIN(INITIAL);\n<*>\" \"\n");
    for (int i = 1; i < COUNT; i++)
        test_bytes_printf(&spec, "<C%d>a+ { BEGIN(C%d); return A; }\n", i, i % (COUNT - 1) + 1);
    test_bytes input = {0};
    test_bytes_repeat(&input, "a aa ", LANE_INPUT_BYTES / 5);
    test_bytes_printf(&input, ";");
    expect_tokens_of_flex(spec.data, input);
    test_bytes_free(&input);
    test_bytes_free(&spec);
}

/* Rules that share a mark must still part by entry, and those that cut must keep their context. */
Test(large_specs, hundreds_of_rules_of_every_sort)
{
    enum { COUNT = 400 };
    static const char *const forms[][2] = {
        {"", " return K;"},         {"^", " return FIRST;"},
        {"", "/\" \" return CUT;"}, {"<ON>", " { BEGIN(INITIAL); return OFF; }"},
        {"", " BEGIN(ON);"},        {"", "\\n return LAST;"}};
    test_bytes spec = {0};
    test_bytes_printf(&spec, "%%s ON\n%%%%\n");
    for (size_t i = 1; i <= COUNT; i++) {
        const char *const *form = forms[i % TEST_COUNT_OF(forms)];
        test_bytes_printf(&spec, "%s", form[0]);
        append_word(&spec, i);
        test_bytes_printf(&spec, "%s\n", form[1]);
    }
    test_bytes_printf(&spec, "[a-z]+ return NAME;\n[ \\n]\n");
    test_random random = {1};
    test_bytes input = {0};
    while (input.size < LANE_INPUT_BYTES) {
        size_t word = 1 + test_random_below(&random, COUNT);
        bool cuts = word % TEST_COUNT_OF(forms) == 2; /* which ends a block, so it is kept rare */
        append_word(&input, cuts && !test_random_one_in(&random, 500) ? word + 1 : word);
        test_bytes_printf(&input, test_random_one_in(&random, 3) ? "\n" : " ");
    }
    expect_tokens_of_flex(spec.data, input);
    test_bytes_free(&input);
    test_bytes_free(&spec);
}

Test(large_specs, a_rule_for_each_byte)
{
    test_bytes spec = {0};
    test_bytes_printf(&spec, "%%%%\n");
    for (int byte = 0; byte < 256; byte++)
        test_bytes_printf(&spec, "\\x%02X+ return RUN;\n", byte);
    test_random random = {1};
    test_bytes input = {0};
    while (input.size < LANE_INPUT_BYTES)
        test_bytes_append(&input, &(char){(char)test_random_next(&random)}, 1);
    expect_tokens_of_flex(spec.data, input);
    test_bytes_free(&input);
    test_bytes_free(&spec);
}

/* A vector loop must stop on the right byte at every distance, and at the end of the input. */
Test(large_specs, tokens_of_every_length)
{
    test_bytes input = {0};
    for (size_t length = 1; length < 50000; length += length < 200 ? 1 : length) {
        test_bytes_printf(&input, "\"");
        test_bytes_repeat(&input, "\xE9", length);
        test_bytes_printf(&input, length % 3 ? "\"" : "\n");
        test_bytes_repeat(&input, "w", length);
    }
    expect_tokens_of_flex("%%\n\\\"[^\"\\n]*\\\" return STRING;\n[a-z_0-9]+ return WORD;\n", input);
    test_bytes_free(&input);
}
