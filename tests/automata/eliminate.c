/* From a DFA to patterns and back. Minimal DFAs are equal if their languages are. */
#include "automata/eliminate.h"
#include "fixture.h"
#include "naive.h"

#include <stdlib.h>
#include <string.h>

static void check_round_trip(const char *pattern)
{
    char *written = show(pattern, NULL, RELEX_STAGE_REGEX, RELEX_VIEW_TEXT);
    /* As a rule, where blanks and a leading < would mean something. */
    char *spec = test_format("%%%%\n%s", written);
    rx_dfa before = dfa_of(pattern, NULL, RX_KEEP_FIRST_RULE);
    rx_dfa after = dfa_of(spec, NULL, RX_KEEP_FIRST_RULE);
    REQUIRE(dfa_equal(&before, &after), "%s became %s", pattern, written);
    rx_dfa_free(&before);
    rx_dfa_free(&after);
    free(spec);
    free(written);
}

Test(eliminate, all_small_patterns)
{
    naive_pool pool = naive_all(5);
    for (size_t i = 0; i < pool.count; i++)
        check_round_trip(pool.items[i]->text);
    naive_pool_free(&pool);
}

Test(eliminate, every_byte_and_range_is_spelled_so_that_it_parses)
{
    for (unsigned byte = 0; byte < 256; byte++) {
        unsigned later = RX_MIN(byte + 1 + byte % 3, 255);
        char *pattern =
            test_format("\\x%02x[^\\x%02x][\\x%02x-\\x%02x][\\x%02x0a]\\x%02x{3}a\\x%02x", byte,
                        byte, byte, later, byte, byte, byte);
        check_round_trip(pattern);
        free(pattern);
    }
}

Test(eliminate, larger_patterns)
{
    static const char *const patterns[] = {"(a|b)*a(a|b){3}",
                                           "^a+b",
                                           "(ab){3000}",
                                           "(a{20000}){2}",
                                           "(?s:.)*",
                                           "(?i:select|set)",
                                           "\"/*\"([^*]|\\*+[^*/])*\\*+\\/"};
    for (size_t i = 0; i < TEST_COUNT_OF(patterns); i++)
        check_round_trip(patterns[i]);
}

Test(eliminate, simple_patterns_stay_simple)
{
    static const char *const patterns[] = {"a[bc]*\n", "r[0-9]+\n", "x{0,5000}\n",     "hello\n",
                                           "ab?\n",    "\"\"\n",    "[^\\x00-\\xff]\n"};
    for (size_t i = 0; i < TEST_COUNT_OF(patterns); i++) {
        char *spec = test_format("%%%%\n%s", patterns[i]);
        char *written = show(spec, NULL, RELEX_STAGE_REGEX, RELEX_VIEW_TEXT);
        cr_expect_str_eq(written, patterns[i]);
        free(written);
        free(spec);
    }
}

/* The languages are disjoint, so as rules of a spec they make the same DFA again. */
static void check_spec_round_trip(const char *text, uint32_t rule_count)
{
    relex_spec *spec = parse(text, NULL);
    rx_dfa before = dfa_of(text, NULL, RX_KEEP_FIRST_RULE);
    rx_languages languages;
    REQUIRE(rx_dfa_languages(&languages, &before, &spec->grammar, NULL) == RELEX_OK, "%s", text);
    test_bytes written = {0};
    test_bytes_printf(&written, "%%%%\n");
    for (uint32_t rule = 1, i = 0; rule <= rule_count; rule++) {
        bool wins = i < languages.list.count && languages.list.items[i].rule == rule;
        test_bytes_printf(&written, "%s ;\n",
                          wins ? languages.list.items[i++].pattern : "[^\\x00-\\xff]");
    }
    rx_dfa after = dfa_of(written.data, NULL, RX_KEEP_FIRST_RULE);
    REQUIRE(dfa_equal(&before, &after), "%s became %s", text, written.data);
    rx_dfa_free(&before);
    rx_dfa_free(&after);
    test_bytes_free(&written);
    rx_languages_free(&languages);
    relex_spec_release(spec);
}

Test(eliminate, random_specs)
{
    enum { RULE_COUNT = 3 };
    test_random random = {4};
    naive_pool pool = {0};
    for (unsigned round = 0; round < 1000; round++) {
        test_bytes text = {0};
        test_bytes_printf(&text, "%%%%\n");
        for (unsigned i = 0; i < RULE_COUNT; i++)
            test_bytes_printf(&text, "%s ;\n", naive_random(&pool, &random, 3)->text);
        check_spec_round_trip(text.data, RULE_COUNT);
        test_bytes_free(&text);
    }
    naive_pool_free(&pool);
}
