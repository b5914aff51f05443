#include "fixture.h"

#include <stdlib.h>

typedef struct check_case {
    const char *spec, *messages;
} check_case;

#define ANY ".|\\n ;\n"

static void run_cases(const check_case *cases, size_t count, unsigned flags)
{
    for (size_t i = 0; i < count; i++) {
        relex_spec *spec = parse(cases[i].spec, NULL);
        relex_diagnostics *diagnostics = relex_diagnostics_new();
        cr_expect_eq(relex_spec_check(spec, flags, diagnostics), RELEX_OK);
        char *messages = take_messages(diagnostics);
        cr_expect_str_eq(messages, cases[i].messages, "%s\ngave\n%s", cases[i].spec, messages);
        free(messages);
        relex_spec_release(spec);
    }
}

Test(check, hidden_rules)
{
    static const check_case cases[] = {
        {"%%\nif ;\n[a-z]+ ;\n" ANY, ""},
        {"%%\n[a-z]+ ;\nif ;\n" ANY,
         "3: warning: rule 2 can never win: rule 1 (line 2) comes first and takes all that it "
         "matches, such as \"if\"\n"},
        {"%%\na ;\nb ;\n[ab] ;\n" ANY,
         "4: warning: rule 3 can never win: rule 1 (line 2) and rule 2 (line 3) come first and "
         "together take all that it matches, such as \"a\"\n"},
        {"%%\na ;\nb ;\nc ;\nd ;\ne ;\n[a-e] ;\n" ANY,
         "7: warning: rule 6 can never win: rule 1 (line 2), rule 2 (line 3), rule 3 (line 4) and "
         "others come first and together take all that it matches, such as \"a\"\n"},
        {"%%\nab ;\na/b ;\n" ANY,
         "3: warning: rule 2 can never win: rule 1 (line 2) comes first and takes all that it "
         "matches, such as \"ab\"\n"},
        {"%%\na[^\\x00-\\xff] ;\n" ANY, "2: warning: rule 1 can never win: it matches no text\n"},
        {"%%\n^a ;\na ;\n" ANY, ""},
        {"%s S\n%%\n<S>a ;\na BEGIN S;\n" ANY, ""},
        {"%%\n[a-z]+ { REJECT; }\nif ;\n" ANY, ""},
    };
    run_cases(cases, TEST_COUNT_OF(cases), 0);
}

Test(check, unmatched_input)
{
    static const check_case cases[] = {
        {"%%\n", ""},
        {"%%\n. ;\n", "0: warning: in INITIAL, no rule matches \"\\n\"\n"},
        {"%%\n[^0-9] ;\n",
         "0: warning: in INITIAL, no rule matches \"0\"; none starts with any of [0-9]\n"},
        {"%%\n'[^']*' ;\n[^'] ;\n", "0: warning: in INITIAL, no rule matches \"'\" on its own\n"},
        {"%%\n^# ;\n[^#] ;\n",
         "0: warning: in INITIAL, no rule matches \"#\" in the middle of a line\n"},
        {"%x X\n%%\n<X>[^\\x1b] ;\n" ANY, "1: warning: in X, no rule matches \"\\x1b\"\n"},
        {"%option unicode\n%%\n" ANY, ""},
        {"%option unicode\n%%\n[^\\u{20ac}] ;\n",
         "0: warning: in INITIAL, no rule matches \"\\u{20ac}\"\n"},
        {"%option unicode\n%%\n[^\\u{10ffff}] ;\n",
         "0: warning: in INITIAL, no rule matches \"\\u{10ffff}\"\n"},
    };
    run_cases(cases, TEST_COUNT_OF(cases), 0);
}

Test(check, empty_matches)
{
    static const check_case cases[] = {
        {"%%\na* ;\n" ANY,
         "2: warning: rule 1 matches the empty string, but only its longer matches make tokens\n"},
        {"%%\na*/b ;\n" ANY, "2: warning: rule 1 matches the empty string before its trailing "
                             "context; such a token would repeat for ever, and stops the scan\n"},
        {"%s S\n%%\n<S>a*/b BEGIN INITIAL;\n" ANY, ""},
        {"%%\na/b* ;\n" ANY, ""},
    };
    run_cases(cases, TEST_COUNT_OF(cases), 0);
}

Test(check, backing_up)
{
    static const check_case cases[] = {
        {"%%\nif ;\n[a-z]+ ;\n" ANY, ""},
        {"%%\nto ;\ntomato ;\n" ANY,
         "3: note: if no match follows \"tom\", the scanner backs up 1 byte to rule 1 (line 2)\n"
         "3: note: if no match follows \"toma\", the scanner backs up 2 bytes to rule 1 (line 2)\n"
         "3: note: if no match follows \"tomat\", the scanner backs up 3 bytes to rule 1 (line "
         "2)\n"},
        {"%%\n'[^']*' ;\n[^'] ;\n",
         "0: warning: in INITIAL, no rule matches \"'\" on its own\n"
         "2: note: if no match follows \"'a\", the scanner backs up 1 byte to an unmatched byte\n"},
    };
    run_cases(cases, TEST_COUNT_OF(cases), RELEX_CHECK_BACKING_UP);
}

Test(check, a_dfa_past_its_budget_is_a_note)
{
    static const check_case large = {
        "%%\n(a|b)*a(a|b){30} ;\n",
        "0: note: the DFA passes its budget (max-dfa-states), so the spec needs the lazy back end, "
        "and was not checked for hidden rules, unmatched input or backing up\n"};
    run_cases(&large, 1, 0);
}
