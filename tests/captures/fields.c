/* Fields through the public interface. */
#include "captures/captures.h"
#include "scanner/scanner.h"
#include "test_support.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static relex_scanner *compile_rule(const char *rule)
{
    char *spec = test_format("D (?<digits:int>[0-9]+)\n%%%%\n%s\n", rule);
    relex_options *options = relex_options_new();
    relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_AUTO);
    relex_scanner *scanner;
    cr_assert_eq(relex_compile(spec, strlen(spec), "case", options, &scanner, NULL), RELEX_OK, "%s",
                 spec);
    relex_options_free(options);
    free(spec);
    return scanner;
}

/* The fields as name[text], with # after the name of an int and % after that of a float. */
static test_bytes describe_fields(const relex_scanner *scanner, const char *text, size_t size)
{
    static const char *const type_marks[] = {"", "#", "%"};
    test_guarded token = test_guarded_new(text, size, TEST_GUARD_END);
    relex_fields *fields = relex_fields_new();
    const relex_field *list;
    size_t count;
    cr_assert_eq(relex_fields_extract(fields, scanner, 1, token.data, size, &list, &count),
                 RELEX_OK);
    test_bytes out = {0};
    test_bytes_append(&out, "", 0);
    for (size_t i = 0; i < count; i++)
        test_bytes_printf(&out, "%.*s%s[%.*s]", (int)list[i].name_size, list[i].name,
                          type_marks[list[i].type], (int)list[i].size, list[i].text);
    relex_fields_free(fields);
    test_guarded_free(&token);
    return out;
}

static void expect_fields(const relex_scanner *scanner, const char *text, const char *expected)
{
    test_bytes found = describe_fields(scanner, text, strlen(text));
    cr_expect_str_eq(found.data, expected, "%s gives %s, not %s", text, found.data, expected);
    test_bytes_free(&found);
}

#define PAIRS "(?<all:logfmt>.*)"
#define LINES "(?<text:lines>(.|\\n)*)"

static const struct {
    const char *rule, *text, *fields;
} cases[] = {
    {"(?<a>.*)-(?<b>.*)", "x-y-z", "a[x-y]b[z]"},
    {"(?<a>x|xy)(?<b>y?z)", "xyz", "a[x]b[yz]"},
    {"(?<a>x)?(?<b>y*)z", "z", "b[]"},
    {"((?<a>x)|(?<b>y))+", "xyy", "a[x]b[y]"},
    {"(?<a>x*)+y", "xxy", "a[]"},
    {"(?<a>x*)*y", "y", "a[]"},
    {"(?<a>x)-(?<a>y)?", "x-", "a[x]"},
    {"(?<a>x)-(?<a>y)?", "x-y", "a[y]"},
    {"(?<a>x(?<a>y)z)", "xyz", "a[xyz]"},
    {"(?<a>\"\"){1,30000}x", "x", "a[]"},
    {"{D}(,{D})*/;", "1,22,333", "digits#[333]"},
    {"(?<ratio:float>[^ ]+)", "n/a", "ratio%[n/a]"},
    {"(?<a>x+)(?<b>y+) yyless(3);", "xxy", "a[xx]b[y]"},
    {"(?<a>x+)(?<b>y+) yyless(2);", "xx", ""},
    {"-(?<a>.*) yymore();", "+-x", ""},

    {"(?<n:int>[0-9]):" PAIRS, "7:a=1 b=x=y", "n#[7]a[1]b[x=y]"},
    {PAIRS, " on\tempty= q=\"\" last", "on[]empty[]q[]last[]"},
    {PAIRS, "a=\"x \\\"y\\\"\" b=\"\\t\\n\\\\\" c=\\n", "a[x \"y\"]b[\t\n\\]c[\\n]"},
    {PAIRS, "a=\"\\u00e9\\ud83d\\ude00\\U0001F600\\x41\"", "a[\u00e9\U0001F600\U0001F600A]"},
    {PAIRS, "a=\"\\ud83d \\U00110000 \\q\\u12\"", "a[\\ud83d \\U00110000 \\q\\u12]"},
    {PAIRS, "a=\"open \\", "a[open \\]"},
    {PAIRS, "a=\"\\ud83d", "a[\\ud83d]"},
    {PAIRS, "", ""},

    {LINES, "one\n\ttwo", "text[one\n\ttwo]"},
    {LINES, "\r\none\r\n \r\n\n\ttwo\rx\r\n", "text[one\n\ttwo\rx]"},
    {LINES, "", "text[]"},
};

Test(fields, cases)
{
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        relex_scanner *scanner = compile_rule(cases[i].rule);
        expect_fields(scanner, cases[i].text, cases[i].fields);
        relex_scanner_release(scanner);
    }
}

Test(fields, a_rule_past_the_budget_still_has_them)
{
    relex_scanner *scanner = compile_rule("[ab]*(?<tail>a[ab]{15})");
    cr_assert_null(scanner->plan->captures->rules[1].snapshot);
    expect_fields(scanner, "abaabbbbbbbbbbbbbba", "tail[abbbbbbbbbbbbbba]");
    relex_scanner_release(scanner);
}

/* Backtracking would not finish either of these. */
Test(fields, ambiguity_costs_no_more_than_the_token)
{
    const char *rules[] = {"(a*a*)*(?<x>b)|a*(?<y>a)", "((a*a*)*b|[ab]*a[ab]{14})(?<y>a)"};
    test_bytes text = {0};
    test_bytes_repeat(&text, "a", 200000);
    for (size_t i = 0; i < TEST_COUNT_OF(rules); i++) {
        relex_scanner *scanner = compile_rule(rules[i]);
        expect_fields(scanner, text.data, "y[a]");
        relex_scanner_release(scanner);
    }
    test_bytes_free(&text);
}

/* The middle of the token does not match, which only a run that reads it could know. */
Test(fields, a_last_field_is_found_from_the_end)
{
    relex_scanner *scanner = compile_rule("(?<tag>[a-z]+):(?<rest>(.*[^\\r\\n])?)\\r*\\n?");
    expect_fields(scanner, "app:one\ntwo\r\n", "tag[app]rest[one\ntwo]");
    relex_scanner_release(scanner);
}

Test(fields, a_spec_without_captures_builds_nothing)
{
    relex_scanner *scanner = compile_rule("[a-z]+ return WORD;");
    cr_assert_null(scanner->plan->captures);
    expect_fields(scanner, "word", "");
    relex_scanner_release(scanner);
}

Test(fields, an_unknown_rule_is_refused)
{
    relex_scanner *scanner = compile_rule("{D}");
    relex_fields *fields = relex_fields_new();
    const relex_field *list;
    size_t count;
    cr_assert_eq(relex_fields_extract(fields, scanner, 2, "1", 1, &list, &count),
                 RELEX_ERROR_USAGE);
    cr_assert_eq(relex_fields_extract(fields, scanner, 0, "1", 1, &list, &count), RELEX_OK);
    cr_assert_eq(count, 0);
    relex_fields_free(fields);
    relex_scanner_release(scanner);
}

Test(fields, a_rule_describes_its_captures)
{
    relex_scanner *scanner = compile_rule("(?<key>[a-z]+)={D}\n(?<all:logfmt>#.*)");
    const relex_field *digits = relex_scanner_capture(scanner, 1, 1);
    cr_expect(digits->name_size == 6 && memcmp(digits->name, "digits", 6) == 0);
    cr_expect(digits->type == RELEX_FIELD_INT && digits->capture == 1);
    cr_expect_null(relex_scanner_capture(scanner, 0, 0));
    cr_expect_null(relex_scanner_capture(scanner, 1, 2));
    cr_expect_null(relex_scanner_capture(scanner, 3, 0));
    cr_expect(!relex_scanner_rule(scanner, 1)->decodes && relex_scanner_rule(scanner, 2)->decodes);
    relex_scanner_release(scanner);
}

/* Native code is called in one way for long tokens, and in another for short ones and first ones.
 */
static void expect_bounds(relex_backend backend)
{
    static const char spec[] = "%%\n(?<key>[a-z]+)(=(?<value>[0-9]+))?\n[0-9]+\n";
    relex_options *options = relex_options_new();
    relex_options_set(options, RELEX_OPTION_BACKEND, backend);
    relex_scanner *scanner = NULL;
    cr_assert_eq(relex_compile(spec, strlen(spec), "case", options, &scanner, NULL), RELEX_OK);
    relex_fields *fields = relex_fields_new();
    const uint32_t *bounds = NULL;
    for (uint32_t size = 100; size > 0; size--) {
        test_bytes text = {0};
        test_bytes_repeat(&text, "k", size);
        test_bytes_repeat(&text, "=12", size % 3 == 0);
        test_guarded token = test_guarded_new(text.data, text.size, TEST_GUARD_START);
        cr_assert_eq(relex_fields_locate(fields, scanner, 1, token.data, text.size, &bounds),
                     RELEX_OK);
        cr_assert(bounds[0] == 0 && bounds[1] == size);
        cr_assert(size % 3 ? bounds[2] == RELEX_NOT_FOUND
                           : bounds[2] == size + 1 && bounds[3] == size + 3);
        cr_assert_eq(relex_fields_locate(fields, scanner, 2, token.data, text.size, &bounds),
                     RELEX_OK);
        cr_assert_null(bounds);
        cr_assert_eq(relex_fields_locate(fields, scanner, 3, token.data, text.size, &bounds),
                     RELEX_ERROR_USAGE);
        test_guarded_free(&token);
        test_bytes_free(&text);
    }
    relex_fields_free(fields);
    relex_scanner_release(scanner);
    relex_options_free(options);
}

Test(fields, bare_bounds)
{
    expect_bounds(RELEX_BACKEND_TABLE);
#ifdef WITH_JIT
    expect_bounds(RELEX_BACKEND_JIT);
#endif
}
