/* Large automata. The budget counts steps, so a pass that went quadratic would be refused here. */
#include "fixture.h"

#include <stdlib.h>
#include <string.h>

enum { KEYWORD_COUNT = 50000, KEYWORD_SIZE = 7 };

/* Distinct for distinct indices, as the multiplier is prime to 26. */
static const char *keyword(uint64_t index, char *word)
{
    uint64_t digits = index * 4964203651U;
    for (unsigned i = 0; i < KEYWORD_SIZE; i++, digits /= 26)
        word[i] = (char)('a' + digits % 26);
    word[KEYWORD_SIZE] = '\0';
    return word;
}

static test_bytes keywords(const char *before, const char *between, const char *after)
{
    char word[KEYWORD_SIZE + 1];
    test_bytes text = {0};
    for (unsigned i = 0; i < KEYWORD_COUNT; i++)
        test_bytes_printf(&text, "%s%s", i == 0 ? before : between, keyword(i, word));
    test_bytes_printf(&text, "%s", after);
    return text;
}

Test(limits, keywords_as_rules)
{
    char word[KEYWORD_SIZE + 1];
    test_bytes spec = keywords("%%\n", " ;\n", " ;\n[a-z]+ ;\n");
    rx_dfa dfa = dfa_of(spec.data, NULL, RX_KEEP_FIRST_RULE);
    for (unsigned i = 0; i <= KEYWORD_COUNT; i++)
        REQUIRE(dfa.accept[dfa_run(&dfa, 0, keyword(i, word))] == i + 1, "%s", word);
    rx_dfa_free(&dfa);
    test_bytes_free(&spec);
}

Test(limits, keywords_under_a_star)
{
    char words[2 * KEYWORD_SIZE + 1];
    test_bytes pattern = keywords("(", "|", ")*");
    cr_expect_eq(count_states(pattern.data, NULL, RELEX_STAGE_GLUSHKOV),
                 KEYWORD_COUNT * KEYWORD_SIZE + 1);
    for (unsigned i = 0; i < 2; i++) {
        rx_dfa dfa = dfa_of(pattern.data, pipelines[i], RX_KEEP_FIRST_RULE);
        keyword(KEYWORD_COUNT - 1, words);
        keyword(1, words + KEYWORD_SIZE);
        cr_expect_eq(dfa.accept[dfa_run(&dfa, 0, words)], 1);
        keyword(KEYWORD_COUNT, words + KEYWORD_SIZE);
        cr_expect_eq(dfa.accept[dfa_run(&dfa, 0, words)], 0);
        rx_dfa_free(&dfa);
    }
    test_bytes_free(&pattern);
}

Test(limits, what_fits)
{
    for (unsigned i = 0; i < 2; i++) {
        cr_expect_eq(count_states("x{0,30000}", pipelines[i], RELEX_STAGE_MIN), 30001);
        cr_expect_eq(count_states("(a|b)*a(a|b){12}", pipelines[i], RELEX_STAGE_MIN), 8192);
        cr_expect_eq(count_states("((\"\"){30000}){30000}a", pipelines[i], RELEX_STAGE_MIN), 2);
    }
    cr_expect_eq(count_states("a{9}", WITH({RELEX_OPTION_MAX_DFA_STATES, 10}), RELEX_STAGE_MIN),
                 10);
    cr_expect_eq(count_states("(a|b)*a(a|b){15}", WITH({RELEX_OPTION_MAX_DFA_STATES, 1100000}),
                              RELEX_STAGE_MIN),
                 65536);
}

Test(limits, refusals_name_the_limit)
{
    static const struct {
        const char *pattern;
        setting settings[2];
        relex_stage stage;
        const char *words;
    } cases[] = {
        {"a{10}", {{RELEX_OPTION_MAX_DFA_STATES, 10}}, RELEX_STAGE_MIN, "10 states (max-dfa"},
        {"(a|b)*a(a|b){15}", {{0}}, RELEX_STAGE_MIN, "raising max-dfa-states"},
        {"(a|b)*a(a|b){30}", {{0}}, RELEX_STAGE_DFA, "raising max-dfa-states"},
        {"(a?){9000}", {{0}}, RELEX_STAGE_MIN, "very large sets"},
        {"(a|b){30}a(a|b)*",
         {{RELEX_OPTION_MINIMIZER, RELEX_MINIMIZER_BRZOZOWSKI}},
         RELEX_STAGE_MIN,
         "Brzozowski"},
        {"a*b*c*", {{RELEX_OPTION_MAX_NFA_STATES, 8}}, RELEX_STAGE_THOMPSON, "8 states (max-nfa"},
        {"(a|b)*a(a|b){10}", {{0}}, RELEX_STAGE_REGEX, "max-regex-bytes"},
        {"abcde", {{RELEX_OPTION_MAX_REGEX_BYTES, 4}}, RELEX_STAGE_REGEX, "4 bytes (max-regex"},
        {"a|ab|abc|abcd|abcde|abcdef|abcdefg|abcdefgh",
         {{RELEX_OPTION_MAX_NESTING, 3}},
         RELEX_STAGE_REGEX,
         "max-nesting"},
    };
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        char *out = show(cases[i].pattern, cases[i].settings, cases[i].stage, RELEX_VIEW_TEXT);
        cr_expect(strstr(out, "status -5\n") == out && strstr(out, cases[i].words), "%s: %.200s",
                  cases[i].pattern, out);
        free(out);
    }
}

/* 2^31 states, through a cache that holds some hundreds. */
Test(limits, lazy_outlives_its_cache)
{
    relex_spec *spec = parse("(a|b)*a(a|b){30}", NULL);
    rx_nfa *nfa = NULL;
    cr_assert_eq(rx_nfa_build(&nfa, &spec->grammar, NULL, NULL), RELEX_OK);
    rx_lazy *lazy = rx_lazy_new(nfa, 1 << 15);
    test_random random = {2};
    test_bytes first_key = {0};
    uint64_t history = 0; /* a bit for each byte, set for an a */
    uint32_t state = rx_lazy_start(lazy, 0);
    for (unsigned i = 0; i < 100000; i++) {
        bool in_run_of_a = i % 1000 < 40;
        history = history << 1 | (in_run_of_a || test_random_one_in(&random, 2));
        state = rx_lazy_step(lazy, state, history & 1 ? 'a' : 'b');
        REQUIRE(rx_lazy_accept(lazy, state) == (history >> 30 & 1), "at %u", i);
        size_t size = 0;
        const void *key = rx_lazy_key(lazy, state, &size);
        if (i == 39)
            test_bytes_append(&first_key, key, size);
        bool same_key = i >= 39 && size == first_key.size && memcmp(key, first_key.data, size) == 0;
        REQUIRE(i < 39 || same_key == ((~history & INT32_MAX) == 0), "key at %u", i);
    }
    test_bytes_free(&first_key);
    rx_lazy_free(lazy);
    rx_nfa_free(nfa);
    relex_spec_release(spec);
}
