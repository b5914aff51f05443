/* Answers from the textbooks. */
#include "fixture.h"

#include <string.h>

static const char registers[] = "r([0-9]|[12][0-9]|3[01])";

Test(known, state_counts)
{
    static const struct {
        const char *text;
        relex_stage stage;
        unsigned states;
    } cases[] = {
        {"(a|b)*abb", RELEX_STAGE_THOMPSON, 11},
        {"(a|b)*abb", RELEX_STAGE_GLUSHKOV, 6},
        {"(a|b)*abb", RELEX_STAGE_MIN, 4},
        {"a(b|c)*", RELEX_STAGE_GLUSHKOV, 4},
        {"a(b|c)*", RELEX_STAGE_MIN, 2},
        {"r[0-9]+", RELEX_STAGE_MIN, 3},
        {registers, RELEX_STAGE_MIN, 5},
        {"x{2,5}", RELEX_STAGE_GLUSHKOV, 6},
        {"\"\"", RELEX_STAGE_GLUSHKOV, 1},
        {"\"\"", RELEX_STAGE_MIN, 1},
        {"a[^\\x00-\\xff]", RELEX_STAGE_MIN, 0},
        {"fee|fie", RELEX_STAGE_DFA, 5}, /* both branches lead to one node */
        {"fee|fie", RELEX_STAGE_MIN, 4},
        {"%%\nfee ;\nfie ;\n", RELEX_STAGE_MIN, 6},
        {"(a|b)*a(a|b){3}", RELEX_STAGE_MIN, 16},
    };
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        for (unsigned j = 0; j < PIPELINE_COUNT; j++) {
            unsigned long states = count_states(cases[i].text, pipelines[j], cases[i].stage);
            cr_expect_eq(states, cases[i].states, "%s, stage %d, pipeline %u: %lu", cases[i].text,
                         cases[i].stage, j, states);
        }
    }
}

Test(known, match)
{
    static const struct {
        const char *pattern, *text;
        uint32_t rule;
    } cases[] = {
        {registers, "r0", 1},
        {registers, "r29", 1},
        {registers, "r31", 1},
        {registers, "r32", 0},
        {registers, "r", 0},
        {"a*", "", 1},
        {"a+", "", 0},
        {"a", "ab", 0},
        {"^a", "a", 1},
        {"a/b", "ab", 1},
        {"a/b", "a", 0},
        {".", "\xff", 1},
        {"(a|b)*a(a|b){30}", "babbbbbbbbbbbbbbbbbbbbbbbbbbbbbb", 1},
        {"(a|b)*a(a|b){30}", "abbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb", 0},
        {"%x X\n%%\n<X>if ;\nif ;\n[a-z]+ ;\n", "if", 2},
        {"%x X\n%%\n<X>if ;\nif ;\n[a-z]+ ;\n", "iff", 3},
    };
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        relex_spec *spec = parse(cases[i].pattern, NULL);
        uint32_t rule = UINT32_MAX;
        cr_expect_eq(relex_spec_match(spec, cases[i].text, strlen(cases[i].text), &rule, NULL),
                     RELEX_OK);
        cr_expect_eq(rule, cases[i].rule, "%s on %s", cases[i].pattern, cases[i].text);
        relex_spec_release(spec);
    }
}

Test(known, byte_classes_merge_again)
{
    rx_dfa dfa = dfa_of("ax|bx|cx", NULL, RX_KEEP_FIRST_RULE);
    cr_expect_eq(dfa.classes.count, 3);
    cr_expect_eq(dfa.classes.of['a'], dfa.classes.of['c']);
    rx_dfa_free(&dfa);
}

Test(known, every_byte_in_a_class_of_its_own)
{
    test_bytes spec = {0};
    test_bytes_printf(&spec, "%%%%\n");
    for (unsigned byte = 0; byte < 256; byte++)
        test_bytes_printf(&spec, "\\x%02x+ ;\n", byte);
    for (unsigned i = 0; i < PIPELINE_COUNT; i++) {
        rx_dfa dfa = dfa_of(spec.data, pipelines[i], RX_KEEP_FIRST_RULE);
        cr_expect(dfa.classes.count == 256 && dfa.state_count == 258);
        for (unsigned byte = 0; byte < 256; byte++)
            REQUIRE(dfa.accept[rx_dfa_step(&dfa, dfa.start[0], byte)] == byte + 1, "%u", byte);
        rx_dfa_free(&dfa);
    }
    test_bytes_free(&spec);
}
