/* What each piece of syntax means. The answers are PCRE2 10.42's and Ruby 3.1's. */
#include "fixture.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

typedef struct syntax_case {
    const char *pattern, *text;
    const char *match; /* the leftmost; NULL if there is none */
} syntax_case;

/* The text is one record, whatever newlines it holds. */
static void check_case(relex_dialect dialect, syntax_case c)
{
    char *pattern = test_format("(?<m>%s)", c.pattern);
    char *input = test_format("%s\r\n", c.text);
    char *expected = c.match ? test_format("rule_1 m=<%s>", c.match) : test_format("unmatched");
    for (int multiline = strchr(c.text, '\n') != NULL; multiline < 2; multiline++) {
        relex_patterns *patterns = patterns_of(dialect, pattern, NULL);
        if (multiline)
            set_record_start(patterns, PCRE, "(?!)");
        relex_scanner *scanner = compile_patterns(patterns, NULL);
        char *found = describe_records(scanner, input);
        cr_expect_str_eq(found, expected, "%s on %s: %s", c.pattern, c.text, found);
        free(found);
        relex_scanner_release(scanner);
    }
    free(pattern);
    free(input);
    free(expected);
}

static const syntax_case in_both[] = {
    {"", "abc", ""},
    {"a|ab", "ab", "a"},
    {"a.*?c", "abcbc", "abc"},
    {"a{2,3}?", "aaaa", "aa"},
    {"a*+a", "aaa", NULL},
    {"(?>a|ab)c", "abc", NULL},
    {"a{,}b{1", "a{,}b{1", "a{,}b{1"},
    {"(?<=a|bc)d.", "cd1bcd2", "d2"},
    {"\\w+(?=.*z)(?<!b)", "ab z", "a"},
    {"a\\Kb", "ab", "ab"},
    {"(?!(?<n>a)b)\\w.", "abac", "ba"},
    {"(?s)a.b", "a\nb", "a\nb"},
    {"\\Gb", "ab", NULL},
    {"a\\Z", "a\n", "a"},
    {"a\\z", "a\n", NULL},
    {"\\R\\n", "\r\n", NULL},
    {"\\R", "a\u2028", "\u2028"},
    {"\\w+", "é_1", "_1"},
    {"\\s", "\u00A0\v", "\v"},
    {"\\101\\x42\\cA\\e\\18", "AB\001\033\0018", "AB\001\033\0018"},
    {"[]a-c-e]+", "d]b-e", "]b-e"},
    {"[^]]", "]a", "a"},
    {"[\\b]", "b\b", "\b"},
    {"(?i)k+", "kK\u212A", "kK\u212A"},
    {"(?i)[\\w]", "\u212A", NULL},
    {"(?i)[^k]", "K\u212Aa", "a"},
    {"(?i:a)b", "ABAb", "Ab"},
    {"(?x) a \\  b # c\n +", "a bb", "a bb"},
    {"a(?#b)+", "aa", "aa"},
    {"\\p{Greek}+\\p{^L}", "aαβ1", "αβ1"},
    {"\\p{Alphabetic}\\p{lu}", "aéÉ", "éÉ"},
};

static const syntax_case in_pcre[] = {
    {"(?xxx)[a b]+", "a b", "a"},
    {"^b", "a\nb", NULL},
    {"(?m)^b$", "a\nb\nc", "b"},
    {"(?m)\\n^", "a\n", NULL},
    {"a$", "a\n", "a"},
    {"a$", "a\nb", NULL},
    {"(?s)a\\N", "a\nab", "ab"},
    {"a(?i)b|c", "C", "C"},
    {"(?i)a(?^)b", "ABAb", "Ab"},
    {"(?U)a+b+?", "aabb", "aabb"},
    {"(?U)a+", "aa", "a"},
    {"(?xx)[a b]+", "b a", "b"},
    {"(?x)a+ ?", "aa", "a"},
    {"a{2}?", "a", NULL},
    {"a{1,2}+a", "aa", NULL},
    {"a{,2}", "aa{,2}", "a{,2}"},
    {"\\Qa.(\\E+", "a.((", "a.(("},
    {"[\\Q]^\\E]+", "a^]", "^]"},
    {"\\h\\v", "a\u00A0\n", "\u00A0\n"},
    {"\\xe9\\x{20ac}\\o{101}\\N{U+42}", "é€AB", "é€AB"},
    {"\\b.", "éa", "a"},
    {"[[:alpha:]]", "éa", "a"},
    {"[[a]&&]", "[&&]", "[&&]"},
    {"(?i)[[:^upper:]]", "aA1", "1"},
    {"(?i)\\p{Lu}", "aA", "A"},
    {"\\pN\\p{L&}\\p{Any}\\p{Xwd}\\p{Xsp}\\p{sc:Han}", "²é-_\u2028漢", "²é-_\u2028漢"},
    {"\\p{Katakana}+", "aエラー", "エラー"},
    {"\\p{scx=Han}\\p{sc=Han}+", "、漢、", "、漢"},
    {"(?|(a)|(b))c", "bc", "bc"},
    {"%{WORD}", "a %{WORD}", "%{WORD}"},
};

static const syntax_case in_grok[] = {
    {"^b$", "a\nb\nc", "b"},
    {"\\n^", "a\n", NULL},
    {"a.b", "a\nb", "a\nb"}, /* as Logstash compiles it */
    {"(?-m)a.b", "a\nb", NULL},
    {"%{WORD } %{INT\t}", "a 12", "a 12"},
    {"%{IP}", "::ffff:192.0.2.7:35606", "::ffff:192.0.2.7"},
    {"%{IP}", "0:0:0:0:0:ffff:192.0.2.7", "0:0:0:0:0:ffff:192.0.2.7"},
    {"%{IP}", "64:ff9b::192.0.2.7", "64:ff9b::192.0.2.7"},
    {"a(?i)b|c", "c aC", "aC"},
    {"a{2}?", "a", ""},
    {"a{1,2}+a", "aaaaa", "aaaaa"},
    {"a{,2}", "aaa", "aa"},
    {"a+?+", "aa", "aa"},
    {"(?x)a+ ?", "aa", "aa"},
    {"(?#a\\)b)c", "c", "c"},
    {"\\h+", " g0aF", "0aF"},
    {"\\v", "\n\v", "\v"},
    {"\\Q.\\E", ".QaE", "QaE"},
    {"\\u00e9\\u{1F600}\\xC3\\xA9\\303\\251", "é😀éé", "é😀éé"},
    {"[a-z&&[^aeiou]]+", "abcde", "bcd"},
    {"[^a-z&&b-c]", "bca", "a"},
    {"[a[0-9]]+", "[a1]", "a1"},
    {"\\b.", " éa", "é"},
    {"\\ba", "²a", NULL},
    {"(?a)\\b.", "éa", "a"},
    {"(?u)\\w\\d\\s", "é\u0660\u00A0", "é\u0660\u00A0"},
    {"[[:alpha:]]+", "1éa", "éa"},
    {"(?a)[[:alpha:]]+", "1éa", "a"},
    {"[[:punct:]]+", "€$¿", "$¿"},
    {"\\p{Punct}+", "$¿", "¿"},
    {"\\p{Alnum}\\P{Upper}\\p{XDigit}", "Ééf", "Ééf"},
    {"(?i)[[:upper:]]\\p{Lu}", "ab", "ab"},
    {"(?i)\\P{Lu}", "aA1", "1"},
    {"\\p{Katakana}+", "aエラー", "エラ"},
    {"%{1,2}", "%%%", "%%"},
};

/* Each byte that is not part of a valid sequence is a character, and no valid one is ever split. */
static const syntax_case of_bytes[] = {
    {"^.{4}$", "\xE2\x82é\xFF", "\xE2\x82é\xFF"},
    {"^.{3}$", "\xED\xA0\x80", "\xED\xA0\x80"},
    {"\"[^\"]*\"", "\"\xC3\"", "\"\xC3\""},
    {"\\x{FFFD}+", "é\xA9\uFFFD€", "\xA9\uFFFD"},
    {"[^é]", "é", NULL},
    {".+.", "€", NULL},
    {".{2,}", "€", NULL},
    {".+?", "€€", "€"},
    {".*(?<!^)(?!$)", "€", NULL},
    {"(?<=^..)a", "€a", NULL},
    {"(?<=^..)a",
     "\xE2\x82"
     "a",
     "a"},
    {"(?<=[^€])a.",
     "€a1\xAC"
     "a2",
     "a2"},
};

Test(syntax, of_pcre)
{
    for (size_t i = 0; i < TEST_COUNT_OF(in_both); i++)
        check_case(PCRE, in_both[i]);
    for (size_t i = 0; i < TEST_COUNT_OF(in_pcre); i++)
        check_case(PCRE, in_pcre[i]);
}

Test(syntax, of_grok)
{
    for (size_t i = 0; i < TEST_COUNT_OF(in_both); i++)
        check_case(GROK, in_both[i]);
    for (size_t i = 0; i < TEST_COUNT_OF(in_grok); i++)
        check_case(GROK, in_grok[i]);
}

Test(syntax, invalid_and_multibyte_text)
{
    for (size_t i = 0; i < TEST_COUNT_OF(of_bytes); i++)
        check_case(PCRE, of_bytes[i]);
}

Test(syntax, each_named_group_is_a_capture_in_the_order_of_opening)
{
    expect_records(patterns_of(PCRE, "(?<a>(x)(?P<b>y))(?'a'z)?", NULL), NULL, "xyz\nxy\n",
                   "rule_1 a=<xy> b=<y> a=<z> | rule_1 a=<xy> b=<y>");
}

Test(syntax, fields_keep_their_names_and_take_types)
{
    const char *pattern = "%{INT:[a][@b]:int} %{NUMBER:c.d-e:float} %{INT:f:long} %{INT:[g]?} "
                          "(?<[h][i]>x)(?<j:int>1)";
    expect_records(
        patterns_of(GROK, pattern, NULL), NULL, "1 2.5 3 4 x1",
        "rule_1 [a][@b]:int=<1> c.d-e:float=<2.5> f:int=<3> [g]=<4> [h][i]=<x> j:int=<1>");
}

Test(syntax, slips_in_a_definition_are_read_as_by_logstash)
{
    expect_records(patterns_of(GROK, "^%{A:a}", "A %{INT:}%{B|%{C}\nB b\nC c"), NULL, "1bc\n1c",
                   "A a=<1b> | unmatched");
}

Test(syntax, a_definition_is_a_group_under_the_flags_of_its_use)
{
    expect_records(patterns_of(GROK, "^%{AB}+(?i)%{AB:x}%{D}", "AB a|b\nD (?-i)d"), NULL,
                   "abBd\nABd\naBD", "rule_1 x=<B> | unmatched | unmatched");
    expect_records(patterns_of(GROK, "%{A}b", "A (?i)a"), NULL, "Ab\nAB", "rule_1 | unmatched");
}

Test(syntax, the_kind_is_the_name_of_a_sole_reference)
{
    relex_patterns *patterns = patterns_of(GROK, "^%{A}$", "A a\nB b\nC c\nD d");
    add_pattern(patterns, GROK, "\\A%{B:x}\\z");
    add_pattern(patterns, GROK, "%{C}%{C}");
    add_pattern(patterns, GROK, "%{D}+");
    add_pattern(patterns, PCRE, "%{A}");
    expect_records(patterns, NULL, "a\nb\ncc\nd\n%{A}", "A | B x=<b> | rule_3 | rule_4 | rule_5");
}

Test(syntax, the_caseless_option_is_a_flag_that_starts_on)
{
    expect_records(patterns_of(GROK, "%{E}(?-i)b", "E é"), options_with(RELEX_OPTION_CASELESS, 1),
                   "Éb\nÉB", "rule_1 | unmatched");
}

Test(syntax, a_look_ahead_may_capture_the_rest_of_a_line)
{
    expect_records(patterns_of(GROK, "%{P}(?=(?<z>.*))", "P :(?=%{GREEDYDATA:all})%{INT:n}"), NULL,
                   "a:b:12 c", "rule_1 all=<12 c> n=<12> z=< c>");
    expect_records(patterns_of(PCRE, "(?<a>x)|:(?=(?<b>.*))y", NULL), NULL, ":yx\n:zx\n:z",
                   "rule_1 b=<yx> | rule_1 a=<x> | unmatched");
}

Test(syntax, a_record_start_is_anchored_and_may_end_with_the_line)
{
    static const char *const starts[] = {"--$",      "^--\\n", "--\\r?\\n",
                                         "--\\r\\n", "--\\R",  "(?<a>x|--\\n)"};
    for (size_t i = 0; i < TEST_COUNT_OF(starts); i++) {
        relex_patterns *patterns = patterns_of(PCRE, "(?s)(?<m>.*)", NULL);
        set_record_start(patterns, i % 2 ? PCRE : GROK, starts[i]);
        expect_records(patterns, NULL, "--\na--\n--b\n--\r\nc\n",
                       "rule_1 m=<--\na--\n--b> | rule_1 m=<--\r\nc>");
    }
}

Test(syntax, a_group_is_named_as_logstash_expands_a_reference)
{
    const char *pattern = "(?<INT:a:int>1) (?<WORD:b>x) (?<c:double>2) %{WORD:d:boolean}";
    expect_records(patterns_of(GROK, pattern, NULL), NULL, "1 x 2 true",
                   "rule_1 a:int=<1> b=<x> c:float=<2> d:boolean=<true>");
}

Test(syntax, a_list_compiles_in_one_call_and_names_are_kinds)
{
    relex_pattern list[] = {
        {GROK, "^%{ID:id}$", "queue.id"}, {PCRE, "x", NULL}, {PCRE, "y", "queue.id"}};
    relex_scanner *scanner;
    cr_assert_eq(relex_compile_patterns(list, 3, "ID [A-F]+", NULL, &scanner, NULL), RELEX_OK);
    char *found = describe_records(scanner, "AB\nx\ny");
    cr_expect_str_eq(found, "queue.id id=<AB> | rule_2 | queue.id");
    free(found);
    relex_scanner_release(scanner);

    const char *const bad_names[] = {"", "a b", "a\"", "unmatched"};
    for (size_t i = 0; i < TEST_COUNT_OF(bad_names); i++) {
        list[1].name = bad_names[i];
        cr_expect_eq(relex_compile_patterns(list + 1, 1, NULL, NULL, &scanner, NULL),
                     RELEX_ERROR_SPEC);
    }
}
