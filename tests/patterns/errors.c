/* What is refused, and how that is told. */
#include "fixture.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    relex_dialect dialect;
    const char *pattern;
    const char *message; /* how it starts, from the column on */
} refusals[] = {
    {PCRE, "(a)\\1", "4: error: back-references are not"},
    {PCRE, "(?<a>a)\\k<a>", "8: error: back-references are not"},
    {PCRE, "(a)\\g{-1}", "4: error: back-references are not"},
    {PCRE, "(?P=a)", "1: error: back-references are not"},
    {PCRE, "()()()()()()()()()()\\10", "21: error: back-references are not"},
    {GROK, "(?<a>a)\\k'a'", "8: error: back-references are not"},
    {PCRE, "(a)?(?(1)b|c)", "5: error: conditionals are not"},
    {PCRE, "a(?R)", "2: error: recursion and"},
    {PCRE, "(a)(?-1)", "4: error: recursion and"},
    {PCRE, "(?&a)", "1: error: recursion and"},
    {GROK, "\\g<a>", "1: error: recursion and"},
    {GROK, "\\X", "1: error: grapheme clusters"},
    {PCRE, "\\C", "1: error: single code units"},
    {PCRE, "\\N{DIGIT ONE}", "1: error: the names of characters"},
    {PCRE, "a(*SKIP)", "2: error: verbs and"},
    {PCRE, "(?C1)", "1: error: callouts"},
    {GROK, "(?~a)", "1: error: absence operators"},
    {PCRE, "(?*a)", "1: error: non-atomic look-arounds"},
    {PCRE, "a(?<=b+)", "2: error: look-behinds of unbounded length"},
    {PCRE, "(?=a(?<b>c))", "5: error: named groups within a positive look-around"},
    {GROK, "(?:(?=%{GREEDYDATA:a})b)?", "7: error: named groups within a positive look-around"},
    {GROK, "(?=%{DATA:a})", "4: error: named groups within a positive look-around"},
    {PCRE, "(?|(?<a>b)|(c))", "1: error: named groups within (?|"},
    {PCRE, "[[.a.]]", "2: error: collating elements"},
    {PCRE, "[[:<:]]", "4: error: the class '<' is unknown"},
    {GROK, "[[:foo:]]", "4: error: the class 'foo' is unknown"},
    {PCRE, "[:alpha:]", "1: error: a POSIX class goes in brackets"},
    {PCRE, "\\p{Emoji}", "4: error: the property 'Emoji' is unknown"},
    {PCRE, "\\p{L", "1: error: this property is never closed"},
    {PCRE, "\\p", "1: error: expected a property"},
    {PCRE, "a(b", "2: error: this '(' is never closed"},
    {PCRE, "a)", "2: error: this ')' closes nothing"},
    {PCRE, "[]", "1: error: this '[' is never closed"},
    {PCRE, "(?#a", "1: error: this comment is never closed"},
    {PCRE, "a**", "3: error: there is nothing here to repeat"},
    {GROK, "(?i){2}", "5: error: there is nothing here to repeat"},
    {GROK, "a{3,2}", "2: error: the counts of this repeat"},
    {PCRE, "[b-a]", "2: error: this range runs backwards"},
    {PCRE, "[a-\\d]", "3: error: a range cannot end in a set"},
    {PCRE, "a\\", "2: error: nothing follows this backslash"},
    {PCRE, "\\y", "1: error: '\\y' has no meaning here"},
    {PCRE, "\\x{D800}", "1: error: this is not a Unicode character"},
    {PCRE, "\\x{100000041}", "1: error: this is not a Unicode character"},
    {PCRE, "\\o{8}", "1: error: expected one octal number"},
    {GROK, "\\u12", "1: error: expected four hex digits"},
    {GROK, "\\xE9", "1: error: these bytes are not UTF-8"},
    {GROK, "\\M-a", "1: error: '\\M' is not supported"},
    {PCRE, "a\xE9", "2: error: this is not UTF-8"},
    {PCRE, "(?a)", "3: error: expected ':', ')' or one of the flags"},
    {PCRE, "(?<1>a)", "4: error: expected the name of a group"},
    {PCRE, "(?<a.b>c)", "5: error: expected '>' after"},
    {PCRE, "(?<_kind>a)", "4: error: a capture cannot be named '_kind'"},
    {GROK, "%{INT:_kind:int}", "7: error: a capture cannot be named '_kind'"},
    {GROK, "a%{NONE:b}", "4: error: 'NONE' is not defined"},
    {GROK, "%{INT:}", "7: error: expected the name of a field"},
    {GROK, "%{INT:a %{INT:b}", "8: error: expected '}'"},
    {GROK, "%{A=b}", "4: error: definitions within a reference"},
    {GROK, "[%{INT}]", "2: error: references within brackets"},
};

Test(errors, each_has_its_place_and_its_cause)
{
    for (size_t i = 0; i < TEST_COUNT_OF(refusals); i++) {
        parse_outcome outcome =
            parse_patterns(patterns_of(refusals[i].dialect, refusals[i].pattern, NULL), NULL);
        char *expected = test_format("<pattern>:1:%s", refusals[i].message);
        cr_expect(outcome.status == RELEX_ERROR_SPEC && !outcome.spec &&
                      strncmp(outcome.messages.data, expected, strlen(expected)) == 0,
                  "%s gives %s", refusals[i].pattern, outcome.messages.data);
        free(expected);
        parse_outcome_free(&outcome);
    }
}

static void expect_messages(relex_patterns *patterns, relex_status status, const char *expected)
{
    parse_outcome outcome = parse_patterns(patterns, NULL);
    cr_expect_eq(outcome.status, status);
    cr_expect_str_eq(outcome.messages.data, expected, "%s", outcome.messages.data);
    parse_outcome_free(&outcome);
}

Test(errors, notes_lead_back_through_the_definitions)
{
    static const char *const faults[][2] = {{"\\1", "back-references"},
                                            {"(?<!.*)", "look-behinds of unbounded length"}};
    for (size_t i = 0; i < TEST_COUNT_OF(faults); i++) {
        char *definitions = test_format("OUTER x%%{INNER:f}\nINNER %s\n", faults[i][0]);
        char *expected =
            test_format("defs:2:7: error: %s are not supported\nINNER %s\n      ^\n"
                        "defs:1:8: note: in the definition of 'INNER', which is used here\n"
                        "OUTER x%%{INNER:f}\n       ^\n"
                        "<pattern>:1:7: note: in the definition of 'OUTER', which is used here\n"
                        "%%{INT}%%{OUTER}\n      ^\n",
                        faults[i][1], faults[i][0]);
        expect_messages(patterns_of(GROK, "%{INT}%{OUTER}", definitions), RELEX_ERROR_SPEC,
                        expected);
        free(definitions);
        free(expected);
    }
}

Test(errors, a_circle_is_named)
{
    parse_outcome outcome =
        parse_patterns(patterns_of(GROK, "%{A}", "A %{B}\nB %{C}\nC x|%{B}"), NULL);
    cr_expect_eq(outcome.status, RELEX_ERROR_SPEC);
    cr_expect(strstr(outcome.messages.data,
                     "defs:3:7: error: 'B' is defined in terms of itself: B -> C -> B\n"),
              "%s", outcome.messages.data);
    parse_outcome_free(&outcome);
}

Test(errors, each_pattern_is_checked)
{
    relex_patterns *patterns = patterns_of(PCRE, "\\Qa", NULL);
    add_pattern(patterns, PCRE, "*");
    add_pattern(patterns, GROK, "%{A}");
    set_record_start(patterns, PCRE, "+");
    expect_messages(patterns, RELEX_ERROR_SPEC,
                    "<pattern 2>:1:1: error: there is nothing here to repeat\n*\n^\n"
                    "<pattern 3>:1:3: error: 'A' is not defined\n%{A}\n  ^\n"
                    "<record start>:1:1: error: there is nothing here to repeat\n+\n^\n");
}

Test(errors, a_definition_that_is_not_used_is_not_read)
{
    expect_messages(patterns_of(GROK, "%{A}", "A a\nB (\\1\nC %{C}\nsome prose"), RELEX_OK, "");
}

Test(errors, a_definition_warns_once)
{
    expect_messages(
        patterns_of(GROK, "%{A}%{A}", "A %{INT:a:tag}"), RELEX_OK,
        "defs:1:11: warning: the type 'tag' is not int, long, float, double, boolean or "
        "time, so the field stays a string\n"
        "A %{INT:a:tag}\n          ^\n");
}

Test(errors, a_blank_that_ends_a_used_definition_is_named)
{
    expect_messages(patterns_of(GROK, "%{A}%{B}%{A}", "A a \nB b\\ \nC c "), RELEX_OK,
                    "defs:1:4: warning: this line ends with a blank, which the text must then have "
                    "too; remove it, or write [ ] if it is meant\nA a \n   ^\n");
}

Test(errors, a_list_needs_a_pattern)
{
    expect_messages(relex_patterns_new(), RELEX_ERROR_SPEC,
                    "<patterns>: error: there is no pattern\n");
}

Test(errors, bad_arguments)
{
    relex_patterns *patterns = relex_patterns_new();
    relex_spec *spec = NULL;
    cr_expect_eq(relex_patterns_add(patterns, (relex_dialect)2, "a", 1), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_patterns_add(patterns, PCRE, NULL, 1), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_patterns_add(NULL, PCRE, "a", 1), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_patterns_add_file(patterns, PCRE, NULL, NULL), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_spec_parse_patterns(NULL, NULL, &spec, NULL), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_patterns_add(patterns, PCRE, NULL, 0), RELEX_OK);
    expect_records(patterns, NULL, "a\n\n", "rule_1 | rule_1");
}

static bool refuse_output(void *context, const char *text, size_t size)
{
    (void)context, (void)text, (void)size;
    return false;
}

Test(errors, no_c_is_generated)
{
    parse_outcome outcome = parse_patterns(patterns_of(PCRE, "a", NULL), NULL);
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    cr_assert_eq(relex_spec_generate(outcome.spec, RELEX_OUTPUT_DIRECT, "out.c", refuse_output,
                                     NULL, diagnostics),
                 RELEX_ERROR_SPEC);
    cr_expect(strstr(relex_diagnostics_get(diagnostics, 0)->message, "from a lex spec only"));
    relex_diagnostics_free(diagnostics);
    parse_outcome_free(&outcome);
}
