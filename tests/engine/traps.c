#include "traps.h"

enum { MEGA = 1 << 20 };

/* The input is `unit` so many times, and then `end`. Rule 1 must match `first_rule` times. */
static const struct trap {
    const char *rules;
    const char *unit;
    size_t times;
    const char *end;
    size_t first_rule, tokens;
} traps[] = {
    {"a return A;\nb return B;\n[ab]*c return C;", "ab", MEGA / 2, "", MEGA / 2, MEGA},
    {"\"/\" return A;\n\"/*\"([^*]|\\*+[^*/])*\\*+\"/\" return C;\n[* ]", "/* ", MEGA / 2, "",
     MEGA / 2, MEGA / 2},
    /* A vector loop reads fast, so this one is longer. */
    {"[<] return A;\n[<][^>]*> return TAG;\n[a-z]+", "<abcdefg", MEGA, "", MEGA, MEGA},
    /* The failed runs do not merge: they are in one of three states at each byte. */
    {"a return A;\n(aaa)*b return B;", "a", MEGA, "", MEGA, MEGA},
    /* So many states pass each checkpoint that the checkpoints must thin out. */
    {"a return A;\n(a{200})*b return B;", "a", 60000, "", 60000, 60000},
    {"a/a*b return A;\nb return B;", "a", MEGA, "b", MEGA, MEGA + 1},
    {"(a|bb)/[ab]*c return A;\nc return C;", "abb", MEGA / 2, "c", MEGA, MEGA + 1},
    {"a+/a+b return A;\n[ab] return B;", "a", MEGA, "b", 1, 3},
    /* The head could go on to the end each time, but never matches there. */
    {"(a|a+c)/a*b return A;\nb return B;", "a", MEGA, "b", MEGA, MEGA + 1},
    {"a+ { yyless(1); return A; }", "a", MEGA, "", MEGA, MEGA},
    {"b return B;\na yymore();", "a", 2 * MEGA, "b", 1, 1},
    {"a+ return A;", "a", 2 * MEGA, "", 1, 1},
};

_Static_assert(TEST_COUNT_OF(traps) == TRAP_COUNT, "every trap is run");

void expect_linear(size_t trap_number, feeding way)
{
    const struct trap *trap = &traps[trap_number];
    test_bytes spec = {0};
    test_bytes input = {0};
    test_bytes_printf(&spec, "%%%%\n%s\n", trap->rules);
    test_bytes_repeat(&input, trap->unit, trap->times);
    test_bytes_repeat(&input, trap->end, 1);
    EACH_HOST_VARIANT (each) {
        bool too_short_for_lanes = way.chunk == 1 && each->kernel == RELEX_KERNEL_LANES;
        if (too_short_for_lanes ||
            (each->backend == RELEX_BACKEND_TABLE && each->kernel == RELEX_KERNEL_AUTO))
            continue;
        relex_scanner *scanner = variant_compile(each, spec.data, NULL);
        transcript got = transcript_of(scanner, input, (scan_setup){0}, way);
        size_t first_rule = 0;
        for (size_t i = 0; i < got.tokens.count; i++)
            first_rule += got.tokens.items[i].rule == 1;
        CHECK(got.status == RELEX_END && !got.flaw && got.tokens.count == trap->tokens &&
                  first_rule == trap->first_rule,
              "%s[%s] %zu tokens, %zu of rule 1, then \"%s\"", spec.data, each->name,
              got.tokens.count, first_rule, got.flaw ? got.flaw : relex_status_text(got.status));
        transcript_free(&got);
        relex_scanner_release(scanner);
    }
    test_bytes_free(&input);
    test_bytes_free(&spec);
}
