/* Searches for every match, against PCRE2 and against what Perl's s///g gives. */
#include "expected.h"
#include "fixture.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

/* With these options the backtracker uses its memo from the first step. */
static relex_options *memoizing(void)
{
    relex_options *options = options_with(RELEX_OPTION_BACKEND, RELEX_BACKEND_LAZY);
    relex_options_set(options, RELEX_OPTION_BACKTRACKER, RELEX_USE_ALWAYS);
    return options;
}

/* In the form of matches_of_pcre2. */
static char *matches_of(relex_search *search, const relex_scanner *scanner, uint32_t rule,
                        const char *text, size_t size)
{
    test_bytes out = {0};
    test_bytes_append(&out, "", 0);
    test_guarded copy = test_guarded_new(text, size, size % 2 ? TEST_GUARD_END : TEST_GUARD_START);
    relex_status status = relex_search_begin(search, scanner, rule, copy.data, size);
    const relex_match *match;
    while (status == RELEX_OK && (status = relex_search_next(search, &match)) == RELEX_OK) {
        test_bytes_printf(&out, "[%u,%u]", match->start, match->end);
        for (size_t i = 0; i < relex_scanner_rule(scanner, match->rule)->capture_count; i++)
            if (match->bounds[2 * i] != RELEX_NOT_FOUND)
                test_bytes_printf(&out, "(%u,%u)", match->bounds[2 * i], match->bounds[2 * i + 1]);
    }
    if (status != RELEX_END)
        cr_assert_fail("the search gave \"%s\"", relex_status_text(status));
    test_guarded_free(&copy);
    return out.data;
}

/* Asserts what s/PATTERN/<$&>/g makes of a text. */
static void expect_marked(const char *pattern, const char *text, const char *expected)
{
    relex_scanner *scanner = compile_patterns(patterns_of(PCRE, pattern, NULL), NULL);
    relex_search *search = relex_search_new();
    cr_assert_eq(relex_search_begin(search, scanner, 0, text, strlen(text)), RELEX_OK);
    test_bytes out = {0};
    uint32_t copied = 0;
    for (const relex_match *m; relex_search_next(search, &m) == RELEX_OK; copied = m->end)
        test_bytes_printf(&out, "%.*s<%.*s>", (int)(m->start - copied), text + copied,
                          (int)(m->end - m->start), text + m->start);
    test_bytes_printf(&out, "%s", text + copied);
    cr_expect_str_eq(out.data, expected, "%s gives %s", pattern, out.data);
    test_bytes_free(&out);
    relex_search_free(search);
    relex_scanner_release(scanner);
}

Test(search, finds_what_perl_replaces)
{
    expect_marked("password=\\K\\S+", "password=a password=bc", "password=<a> password=<bc>");
    expect_marked("[0-9]*|secret", "a secret 12", "<>a<> <><secret><> <12><>");
    expect_marked("b*", "abc", "<>a<b><>c<>");
    expect_marked("a\\K", "aab", "a<>a<>b");
    expect_marked("(?<=a)a", "aaa", "a<a><a>");
    expect_marked("\\Ga", "aaba", "<a><a>ba");
    expect_marked("(?<=\\G..)", "abcde", "ab<>cd<>e");
    expect_marked("^a", "aa\na", "<a>a\na");
    expect_marked("(?m)^a|b$", "ab\nab", "<a><b>\n<a><b>");
    expect_marked("", "é\xFF", "<>é<>\xFF<>");
    expect_marked("x*", "", "<>");
    expect_marked("(?i)kiss", "\u212AI\u017Fs", "<\u212AI\u017Fs>");
}

static void expect_history(const relex_scanner *scanner, const char *text, const char *expected)
{
    relex_search *search = relex_search_new();
    const relex_match *match;
    cr_assert_eq(relex_search_begin(search, scanner, 1, text, strlen(text)), RELEX_OK);
    cr_assert_eq(relex_search_next(search, &match), RELEX_OK);
    test_bytes out = {0};
    for (const relex_captured *c = match->history; c < match->history + match->history_count; c++)
        test_bytes_printf(&out, "%u=%.*s ", c->capture, (int)(c->end - c->start), text + c->start);
    cr_expect_str_eq(out.data, expected);
    cr_expect_eq(relex_search_next(search, &match), RELEX_END);
    test_bytes_free(&out);
    relex_search_free(search);
}

Test(search, tells_the_earlier_rounds_of_a_group)
{
    relex_scanner *scanner =
        compile_patterns(patterns_of(PCRE, "(?:(?<a>\\w+),)*(?<b>\\w+,)", NULL), NULL);
    expect_history(scanner, "x,yy,z,", "0=x 0=yy 1=z, ");
    relex_scanner_release(scanner);

    const char *spec = "%%\n((?<a>[a-z]+),)*(?<b>[a-z]+,) return LIST;\n";
    cr_assert_eq(relex_compile(spec, strlen(spec), "list", NULL, &scanner, NULL), RELEX_OK);
    expect_history(scanner, "x,yy,z,", "0=x 0=yy 1=z, ");
    relex_scanner_release(scanner);
}

/* Each of these would take hours if the time were quadratic. */
Test(search, is_linear_in_a_long_text)
{
    static const struct {
        const char *pattern, *piece;
        size_t matches_per_piece;
    } cases[] = {{"user=\\w+(?:.*password=\\S+)?", "user=kim ", 1},
                 {"(?:a+)+\\d", "aaaaaaaa", 0},
                 {"(?=.*\\d)a|b", "aaaaaaab", 1},
                 {"(?=[^\\d]*$)b", "aaaaaaab", 1},
                 {"a(?>\\w+)\\d|b", "aaaaaaab", 1},
                 {"a.*?\\d|b", "aaaaaaab", 1},
                 {"b(?=(?<rest>.*))", "aaaaaaab", 1}};
    enum { PIECES = 200000 };
    relex_search *search = relex_search_new();
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        test_bytes text = {0};
        for (size_t piece = 0; piece < PIECES; piece++)
            test_bytes_append(&text, cases[i].piece, strlen(cases[i].piece));
        relex_scanner *scanner = compile_patterns(patterns_of(PCRE, cases[i].pattern, NULL), NULL);
        cr_assert_eq(relex_search_begin(search, scanner, 0, text.data, text.size), RELEX_OK);
        size_t count = 0;
        for (const relex_match *match; relex_search_next(search, &match) == RELEX_OK;)
            count++;
        cr_expect_eq(count, PIECES * cases[i].matches_per_piece, "%s", cases[i].pattern);
        relex_scanner_release(scanner);
        test_bytes_free(&text);
    }
    relex_search_free(search);
}

/* ---- Random patterns ---- */

enum { MOST_RULES = 3, TEXTS = 12 };

typedef struct tally {
    size_t texts, with_matches;
} tally;

/* Returns whether there is a match, or `otherwise` if PCRE2 gave up. */
static bool compare(relex_search *search, const relex_scanner *scanner, uint32_t rule,
                    const test_bytes *pattern, const test_bytes *text, bool otherwise)
{
    char *wanted = matches_of_pcre2(pattern, text->data, text->size);
    char *found = matches_of(search, scanner, rule, text->data, text->size);
    if (wanted && strcmp(found, wanted) != 0)
        cr_assert_fail("rule %u of %s on \"%s\" gives %s, not %s", rule, pattern->data, text->data,
                       found, wanted);
    bool matches = wanted ? *wanted != '\0' : otherwise;
    free(wanted);
    free(found);
    return matches;
}

static void check_rules(relex_search *search, const relex_scanner *scanner,
                        const random_pattern *patterns, uint32_t count, const test_bytes *text)
{
    const uint32_t *rules;
    size_t rule_count;
    bool is_listed[MOST_RULES + 1] = {false};
    if (relex_search_rules(search, scanner, text->data, text->size, &rules, &rule_count) !=
        RELEX_OK)
        cr_assert_fail("the rules cannot be listed");
    for (size_t i = 0; i < rule_count; i++)
        is_listed[rules[i]] = true;
    for (uint32_t rule = 1; rule <= count; rule++)
        if (compare(search, scanner, rule, &patterns[rule - 1].text, text, is_listed[rule]) !=
            is_listed[rule])
            cr_assert_fail("%s is listed wrongly for %s", patterns[rule - 1].text.data, text->data);
}

static random_pattern pattern_for_searches(test_random *random)
{
    static const char *const joints[] = {"\\K", "\\K", "\\G", "|\\G", "|"};
    random_pattern pattern = random_pattern_make(random);
    if (test_random_one_in(random, 3)) {
        random_pattern more = random_pattern_make(random);
        test_bytes_printf(&pattern.text, "%s%s", TEST_PICK(random, joints), more.text.data);
        for (size_t i = 0; i < SAMPLE_COUNT; i++)
            test_bytes_append(&pattern.samples[i], more.samples[i].data, more.samples[i].size);
        random_pattern_free(&more);
    }
    return pattern;
}

static void run_trial(relex_search *search, uint64_t seed, tally *total)
{
    test_random random = {seed};
    random_pattern patterns[MOST_RULES];
    uint32_t count = 1 + (uint32_t)test_random_below(&random, MOST_RULES);
    relex_patterns *list = relex_patterns_new();
    test_bytes any = {0};
    for (uint32_t i = 0; i < count; i++) {
        patterns[i] = pattern_for_searches(&random);
        add_pattern(list, PCRE, patterns[i].text.data);
        test_bytes_printf(&any, "%s(?:%s)", i > 0 ? "|" : "", patterns[i].text.data);
    }
    relex_scanner *scanner = compile_patterns(list, seed % 2 ? memoizing() : NULL);
    for (size_t i = 0; i < TEXTS; i++) {
        test_bytes text = {0};
        for (size_t parts = 1 + test_random_below(&random, i + 1); parts > 0; parts--)
            random_pattern_sample(&patterns[test_random_below(&random, count)], &random, &text);
        total->texts++;
        total->with_matches += compare(search, scanner, 0, &any, &text, false);
        check_rules(search, scanner, patterns, count, &text);
        test_bytes_free(&text);
    }
    relex_scanner_release(scanner);
    test_bytes_free(&any);
    for (uint32_t i = 0; i < count; i++)
        random_pattern_free(&patterns[i]);
}

Test(search, agrees_with_pcre2)
{
    relex_search *search = relex_search_new();
    tally total = {0};
    uint64_t first = 20000000 + from_environment("RELEX_TEST_SEED", 0);
    for (uint64_t i = 0; i < 400 * from_environment("RELEX_TEST_SCALE", 1); i++)
        run_trial(search, first + i, &total);
    cr_assert_gt(total.with_matches, total.texts / 2);
    cr_assert_lt(total.with_matches, total.texts);
    relex_search_free(search);
}
