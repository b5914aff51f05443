/* What the reader makes of sections, options and actions. */
#include "front.h"

#include <string.h>

static test_bytes outline(void *context, const front_check *check)
{
    front_parsed parsed = front_parse(check->spec, strlen(check->spec), context);
    cr_assert_eq(parsed.status, RELEX_OK, "%s: %s", check->name, parsed.messages.data);
    test_bytes out = front_outline(&parsed.grammar);
    front_parsed_free(&parsed);
    return out;
}

Test(outlines, sections)
{
    front_run_cases("cases/sections.txt", outline, NULL);
}

Test(outlines, actions)
{
    front_run_cases("cases/actions.txt", outline, NULL);
}

Test(outlines, the_callers_options_come_first)
{
    static const char spec[] = "%option prefix=\"mine\" default\n%%\n";
    relex_options *options = relex_options_new();
    relex_options_set_text(options, RELEX_TEXT_DIRECTIVES, "prefix=theirs nodefault caseless");
    front_parsed parsed = front_parse(spec, strlen(spec), options);
    cr_assert_eq(parsed.status, RELEX_OK);
    const rx_spec *read = &parsed.grammar.spec;
    cr_expect_str_eq(rx_spec_directive(read, "prefix")->value, "mine");
    cr_expect_str_eq(rx_spec_directive(read, "caseless")->value, "1");
    cr_expect_null(rx_spec_directive(read, "reentrant"));
    cr_expect(read->caseless && !read->no_default);
    front_parsed_free(&parsed);
    relex_options_free(options);
}

Test(outlines, a_lone_pattern_keeps_its_blanks)
{
    static const char pattern[] = "<a b\n\0";
    front_parsed parsed = front_parse_pattern(pattern, sizeof pattern - 1, NULL);
    cr_assert_eq(parsed.status, RELEX_OK);
    cr_expect_eq(parsed.grammar.patterns[0].head->shortest, sizeof pattern - 1);
    cr_expect_str_eq(parsed.grammar.spec.rules[0].action->kind, "MATCH");
    front_parsed_free(&parsed);
}

Test(outlines, trees_are_measured)
{
    static const struct {
        const char *pattern;
        uint32_t shortest, longest, letters;
    } cases[] = {
        {"", 0, 0, 0},
        {"(a|b)*abb", 3, RX_UNBOUNDED, 5},
        {"a|bcd", 1, 3, 4},
        {"(ab){2,5}", 4, 10, 10},
        {"(ab){3,}", 6, RX_UNBOUNDED, 6},
        {"a{0}b?", 0, 1, 1},
        {"(\"\"|())*", 0, 0, 0},
    };
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        front_parsed parsed = front_parse_pattern(cases[i].pattern, strlen(cases[i].pattern), NULL);
        cr_assert_eq(parsed.status, RELEX_OK, "%s", cases[i].pattern);
        const rx_node *head = parsed.grammar.patterns[0].head;
        cr_expect(head->shortest == cases[i].shortest && head->longest == cases[i].longest &&
                      head->letters == cases[i].letters,
                  "%s: %u %u %u", cases[i].pattern, head->shortest, head->longest, head->letters);
        front_parsed_free(&parsed);
    }
}
