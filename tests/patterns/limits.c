/* The limits hold for patterns with their definitions written out. */
#include "fixture.h"

#include <criterion/criterion.h>
#include <string.h>

static void expect_limit(relex_patterns *patterns, relex_options *options, const char *limit)
{
    parse_outcome outcome = parse_patterns(patterns, options);
    cr_expect_eq(outcome.status, limit ? RELEX_ERROR_LIMIT : RELEX_OK, "%.300s",
                 outcome.messages.data);
    cr_expect(!limit || strstr(outcome.messages.data, limit), "%.300s", outcome.messages.data);
    parse_outcome_free(&outcome);
}

/* D0 is `first`, and each later one uses the one before so many times. */
static relex_patterns *chain(const char *first, int length, int uses)
{
    test_bytes definitions = {0};
    test_bytes_printf(&definitions, "D0 %s\n", first);
    for (int i = 1; i <= length; i++) {
        test_bytes_printf(&definitions, "D%d ", i);
        for (int use = 0; use < uses; use++)
            test_bytes_printf(&definitions, "%%{D%d}", i - 1);
        test_bytes_printf(&definitions, "\n");
    }
    test_bytes_printf(&definitions, "TOP %%{D%d}", length);
    relex_patterns *patterns = patterns_of(GROK, "%{TOP}", definitions.data);
    test_bytes_free(&definitions);
    return patterns;
}

static relex_patterns *nested(const char *opening, const char *closing, size_t depth)
{
    test_bytes text = {0};
    test_bytes_repeat(&text, opening, depth);
    test_bytes_printf(&text, "a");
    test_bytes_repeat(&text, closing, depth);
    relex_patterns *patterns = patterns_of(GROK, text.data, NULL);
    test_bytes_free(&text);
    return patterns;
}

Test(limits, definitions_that_double_are_refused_unexpanded)
{
    expect_limit(chain("a", 8, 2), NULL, NULL);
    /* Writing them out would run into this limit first. */
    expect_limit(chain("a", 100, 2), options_with(RELEX_OPTION_MAX_NFA_STATES, 10),
                 "max-spec-bytes");
    expect_limit(chain("", 100, 2), NULL, "max-spec-bytes");
}

Test(limits, size_counts_each_use_in_each_pattern)
{
    relex_patterns *patterns = chain("a", 6, 2);
    expect_limit(chain("a", 6, 2), options_with(RELEX_OPTION_MAX_SPEC_BYTES, 1000), NULL);
    add_pattern(patterns, GROK, "%{TOP}");
    expect_limit(patterns, options_with(RELEX_OPTION_MAX_SPEC_BYTES, 1000), "max-spec-bytes");
    expect_limit(patterns_of(PCRE, "\\pL\\pL", NULL),
                 options_with(RELEX_OPTION_MAX_SPEC_BYTES, 1000), "max-spec-bytes");
}

Test(limits, nesting_counts_groups_brackets_repeats_and_definitions)
{
    expect_limit(chain("(a)", 7, 1), options_with(RELEX_OPTION_MAX_NESTING, 10), NULL);
    expect_limit(chain("(a)", 8, 1), options_with(RELEX_OPTION_MAX_NESTING, 10), "max-nesting");
    expect_limit(chain("a", 100000, 1), NULL, "max-nesting");
    expect_limit(nested("(", ")", 100000), NULL, "max-nesting");
    expect_limit(nested("[", "]", 100000), NULL, "max-nesting");
    expect_limit(nested("(?i)", "", 100000), NULL, "max-nesting");
    expect_limit(nested("", "*", 100000), NULL, "max-nesting");
    expect_limit(nested("(", ")******************", 200), NULL, "max-nesting");
}

Test(limits, the_deepest_nesting_runs)
{
    expect_records(nested("(?:b|c?", ")*", 250), NULL, "ca", "rule_1");
    expect_records(nested("(?=(?>", "))", 125), NULL, "ba\nb", "rule_1 | unmatched");
}

Test(limits, repeats)
{
    expect_limit(patterns_of(PCRE, "a{32767}", NULL), NULL, NULL);
    expect_limit(patterns_of(PCRE, "a{1,32768}", NULL), NULL, "max-repeat");
    expect_limit(patterns_of(GROK, "%{A}", "A a{4294967297,}"), NULL, "max-repeat");
}

Test(limits, states)
{
    expect_limit(patterns_of(GROK, "%{A}{3000}", "A a{3000}"), NULL, "max-nfa-states");
    expect_limit(patterns_of(GROK, "(?!%{A}{3000})", "A a{3000}"), NULL, "max-nfa-states");
    expect_limit(patterns_of(GROK, "a{30000}{30000}{30000}", NULL), NULL, "max-nfa-states");
    expect_limit(chain("a", 7, 2), options_with(RELEX_OPTION_MAX_NFA_STATES, 100),
                 "max-nfa-states");
    expect_records(patterns_of(GROK, "\\b{30000}{30000}a", NULL), NULL, "a\nba",
                   "rule_1 | unmatched");
}
