#include "fixture.h"

#include <stdlib.h>
#include <string.h>

Test(show, text_and_stats)
{
    static const char two_conditions[] = "%x X\n%%\nif return IF;\n^#i ;\n<X>[^\\n]+ ;\n";
    static const struct {
        const char *text;
        relex_stage stage;
        relex_view view;
        const char *expected;
    } cases[] = {
        {"^(?<n>ab|c+)/d", RELEX_STAGE_AST, RELEX_VIEW_TEXT,
         "rule 1 (MATCH)\n  at the start of a line\n  capture n\n    choice\n      sequence\n"
         "        a\n        b\n      repeat +\n        c\n  followed by\n    d\n"},
        {"ab{3}", RELEX_STAGE_AST, RELEX_VIEW_STATS,
         "rules: 1\nconditions: 1\nnodes: 4\nletters: 4\ndepth: 3\n"},
        {"a*", RELEX_STAGE_THOMPSON, RELEX_VIEW_TEXT,
         "start INITIAL -> 0\nstate 0\n  ε -> 1\n  ε -> 2\nstate 1\n  a -> 3\n"
         "state 2 accepts rule 1 (MATCH)\nstate 3\n  ε -> 1\n  ε -> 2\n"},
        {"a*", RELEX_STAGE_THOMPSON, RELEX_VIEW_STATS, "states: 4\nletters: 1\nempty edges: 4\n"},
        {"a*b", RELEX_STAGE_GLUSHKOV, RELEX_VIEW_TEXT,
         "start INITIAL -> 0\nstate 0\n  a -> 1\n  b -> 2\nstate 1\n  a -> 1\n  b -> 2\n"
         "state 2 accepts rule 1 (MATCH)\n"},
        {"r[0-9]+", RELEX_STAGE_MIN, RELEX_VIEW_STATS,
         "states: 3\naccepting: 1\nbyte classes: 3\ntransitions: 3\n"},
        {two_conditions, RELEX_STAGE_MIN, RELEX_VIEW_TEXT,
         "start INITIAL -> 1\nstart INITIAL, at the start of a line -> 2\nstart X -> 3\n"
         "state 1\n  i -> 4\nstate 2\n  # -> 5\n  i -> 4\nstate 3\n  . -> 6\nstate 4\n  f -> 7\n"
         "state 5\n  i -> 8\nstate 6 accepts rule 3\n  . -> 6\nstate 7 accepts rule 1 (IF)\n"
         "state 8 accepts rule 2\n"},
        {two_conditions, RELEX_STAGE_REGEX, RELEX_VIEW_TEXT,
         "INITIAL\n  rule 1 (IF): if\nINITIAL, at the start of a line\n  rule 1 (IF): if\n"
         "  rule 2: #i\nX\n  rule 3: .+\n"},
        {two_conditions, RELEX_STAGE_REGEX, RELEX_VIEW_STATS, "patterns: 4\nbytes: 8\n"},
    };
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        char *out = show(cases[i].text, NULL, cases[i].stage, cases[i].view);
        cr_expect_str_eq(out, cases[i].expected, "%s gave\n%s", cases[i].text, out);
        free(out);
    }
}

/* Graphviz must draw the very text that the text view prints. */
Test(show, users_text_survives_graphviz)
{
    static const char spec[] = "%%\n\\\" return '\"';\n[\\\\&\\n] return '\\\\';\n"
                               "\"&lt;\"\\x1b return '\x1b';\n";
    static const char *const drawn[] = {">\\&quot;<", ">&#39;&quot;&#39;<", ">[\\n&amp;\\\\]<",
                                        ">&#39;\\\\&#39;<"};
    for (relex_stage stage = RELEX_STAGE_AST; stage <= RELEX_STAGE_REGEX; stage++) {
        char *text = show(spec, NULL, stage, RELEX_VIEW_TEXT);
        char *dot = show(spec, NULL, stage, RELEX_VIEW_DOT);
        cr_expect(!strchr(text, '\x1b') && !strchr(dot, '\x1b'));
        test_outcome svg = test_run(NULL, TEST_ARGV("dot", "-Tsvg"), dot, strlen(dot));
        cr_assert(svg.status == 0 && svg.err.size == 0, "stage %d:\n%s", stage, dot);
        bool splits_the_class = stage >= RELEX_STAGE_DFA;
        for (size_t i = 0; i < TEST_COUNT_OF(drawn); i++)
            cr_expect((i == 2 && splits_the_class) || strstr(svg.out.data, drawn[i]),
                      "stage %d lacks %s", stage, drawn[i]);
        cr_expect(stage != RELEX_STAGE_REGEX || strstr(svg.out.data, ">&amp;lt;\\x1b<"));
        test_outcome_free(&svg);
        free(dot);
        free(text);
    }
}

static bool refuse(void *calls, const char *text, size_t size)
{
    (void)text;
    (void)size;
    ++*(unsigned *)calls;
    return false;
}

/* Written out, this automaton has 450 million edges. */
Test(show, a_writer_that_refuses_ends_the_work)
{
    relex_spec *spec = parse("(a?){30000}", NULL);
    unsigned calls = 0;
    cr_expect_eq(relex_spec_show(spec, RELEX_STAGE_GLUSHKOV, RELEX_VIEW_TEXT, refuse, &calls, NULL),
                 RELEX_STOPPED);
    cr_expect_eq(calls, 1);
    relex_spec_release(spec);
}

Test(show, generated_code_has_no_picture)
{
    char *out = show("a", NULL, RELEX_STAGE_IR, RELEX_VIEW_DOT);
    cr_expect(strstr(out, "status -2\n0: error: generated code has no DOT form") == out, "%s", out);
    free(out);
}
