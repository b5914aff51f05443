/* The shape of the trees, on which the engine's speed and its explanations depend. */
#include "fixture.h"
#include "parsed.h"

#include <criterion/criterion.h>
#include <string.h>

static parse_outcome parse(relex_patterns *patterns)
{
    parse_outcome outcome = parse_patterns(patterns, NULL);
    cr_assert_eq(outcome.status, RELEX_OK, "%s", outcome.messages.data);
    return outcome;
}

static const rx_node *head(const parse_outcome *outcome, uint32_t rule)
{
    return outcome->spec->grammar.patterns[rule - 1].head;
}

/* Each letter is one atom, or the text before or after the match; a whole character takes more. */
Test(trees, runs_of_any_text_are_bytes_wherever_that_is_exact)
{
    static const struct {
        const char *pattern;
        uint32_t letters;
    } cases[] = {
        {"a", 3},
        {"^a|\\Ab", 3},
        {"^(?<a>\\S+) .*?x[^\"]*$", 6},
        {"\\S+ (?<a>.*)", 5},
        {"(?<a>.*?)\\s*(?<b>.*)", 5},
        {"[^a]*.*?\\b", 4},
        {".+?(?<!a)\\d", 4},
        {"(?: \\S+)*(?>a[^b]+)(?=.*)", 6},
    };
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        parse_outcome outcome = parse(patterns_of(GROK, cases[i].pattern, NULL));
        cr_expect_eq(head(&outcome, 1)->letters, cases[i].letters, "%s has %u letters",
                     cases[i].pattern, head(&outcome, 1)->letters);
        parse_outcome_free(&outcome);
    }
}

Test(trees, equal_looks_share_their_child)
{
    relex_patterns *patterns = patterns_of(GROK, "^(?!ab)(?i:(?!ab))", NULL);
    add_pattern(patterns, GROK, "^(?!ab)");
    parse_outcome outcome = parse(patterns);
    const rx_node *shared = head(&outcome, 2)->children[0]->children[0];
    cr_expect_eq(head(&outcome, 1)->children[0]->children[0], shared);
    cr_expect_neq(head(&outcome, 1)->children[1]->children[0], shared);
    cr_expect_null(shared->children[0]->origin);
    parse_outcome_free(&outcome);
}

static bool is_at(const rx_origin *origin, const char *text)
{
    return origin && rx_span_size(origin->span) == strlen(text) &&
           memcmp(rx_span_text(origin->span), text, strlen(text)) == 0;
}

Test(trees, an_atom_knows_the_references_that_led_to_it)
{
    parse_outcome outcome = parse(patterns_of(GROK, "^%{A:a}", "A %{B}\nB [0-9]"));
    const rx_origin *origin = head(&outcome, 1)->children[0]->children[0]->origin;
    cr_assert(is_at(origin, "[0-9]"));
    cr_assert(is_at(origin->via, "%{B}"));
    cr_assert(is_at(origin->via->via, "%{A:a}"));
    cr_assert_null(origin->via->via->via);
    parse_outcome_free(&outcome);
}

static bool gather(void *context, const char *text, size_t size)
{
    test_bytes_append(context, text, size);
    return true;
}

Test(trees, are_shown)
{
    parse_outcome outcome = parse(patterns_of(PCRE, "(?<!a)b++(?=c)", NULL));
    test_bytes shown = {0};
    cr_assert_eq(
        relex_spec_show(outcome.spec, RELEX_STAGE_AST, RELEX_VIEW_TEXT, gather, &shown, NULL),
        RELEX_OK);
    cr_expect_str_eq(shown.data, "rule 1 (rule_1)\n"
                                 "  sequence\n"
                                 "    lazy repeat *\n"
                                 "      [\\x00-\\xff]\n"
                                 "    not preceded by\n"
                                 "      a\n"
                                 "    atomic\n"
                                 "      repeat +\n"
                                 "        b\n"
                                 "    followed by\n"
                                 "      c\n"
                                 "    repeat *\n"
                                 "      [\\x00-\\xff]\n");
    test_bytes_free(&shown);
    parse_outcome_free(&outcome);
}
