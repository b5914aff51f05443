/* Lanes predict that a long look-ahead fails, and must undo the later tokens where it matches. */
#include "suite.h"

TestSuite(lookahead, .timeout = GENEROUS_TIMEOUT);

/* The pieces are drawn ever less often down the list, so that look-ahead both fails and pays. */
static test_bytes input_of(const char *const *pieces, size_t count, uint64_t seed)
{
    test_random random = {seed};
    test_bytes input = {0};
    while (input.size < 2 * (size_t)LANE_INPUT_BYTES) {
        const char *piece =
            pieces[test_random_below(&random, 1 + test_random_below(&random, count))];
        test_bytes_repeat(&input, piece, test_random_one_in(&random, 3000) ? 150 : 1);
    }
    return input;
}

static void check(const char *spec, const char *const *pieces, size_t count)
{
    test_bytes input = input_of(pieces, count, count);
    expect_tokens_of_flex(spec, input);
    test_bytes_free(&input);
}

#define CHECK_WITH(spec, ...)                                                                      \
    check(spec, (const char *const[]){__VA_ARGS__},                                                \
          sizeof((const char *const[]){__VA_ARGS__}) / sizeof(char *))

Test(lookahead, addresses_among_words)
{
    CHECK_WITH("%%\n[a-z0-9][a-z0-9.+-]*@[a-z]+(\\.[a-z]+)+ return MAIL;\n[a-z]+ return WORD;\n"
               "[0-9]+(\\.[0-9]+)? return NUMBER;\n[ \\n]\n. return OTHER;\n",
               "ab", "-", "7", ".", " ", "@", "@x.y", "+", "\n");
}

Test(lookahead, two_at_once)
{
    CHECK_WITH(
        "%%\na[abc-]*=== return FIRST;\nb[abcd-]*!!! return SECOND;\n[a-d]{1,3} return SHORT;\n"
        "c-d-c return BACK;\n\" \"\n",
        "a", "b", "-", "c", "d", " ", "===", "!!!", "==", "!");
}

Test(lookahead, after_a_start_that_holds_blanks)
{
    CHECK_WITH("%%\n\"a b\"[ab-]*;;; return FAR;\n[ab]+ return WORD;\n[ \\n]\n", "a b", "-", "a",
               " ", "b", ";;;", ";", "\n");
}

Test(lookahead, with_conditions_anchors_and_trailing_context)
{
    CHECK_WITH(
        "%s ON\n%%\na[a-c]*xyz { BEGIN(ON); return FAR; }\n<ON>b { BEGIN(INITIAL); return B; }\n"
        "^c[a-c]*zzz return LINE;\nc/a return C;\n[a-c] return ONE;\n\\n\n",
        "a", "b", "c", "\n", "xyz", "zzz", "xy", "z");
}

/* Each of these cuts falls where another rule has accepted, or where none has. */
Test(lookahead, with_heads_of_a_fixed_length)
{
    CHECK_WITH("%%\nif/[ \\t]*\"(\" return IF;\nab+c { yyless(1); return ONE; }\ny/z+ return Y;\n"
               "fi/[a-z]*= return FI;\n[a-z]+ return WORD;\n[ \\t\\n]+\n. return OTHER;\n",
               "if", " ", "(", "a", "b", "c", "fi", "=", "y", "z", "\t", "\n");
}

/* Each token's rest matches the same rule again, so two attempts are in one state and both count.
 */
Test(lookahead, with_a_head_that_is_kept_again_and_again)
{
    CHECK_WITH("%%\nx+cb { yyless(1); return X; }\n[bc]|xy return OTHER;\n\\n\n", "x", "c", "b",
               "xxxcb", "\n");
}

/* No byte of the input rules the look-ahead out, so whole blocks rest on the guess. */
Test(lookahead, longer_than_a_block)
{
    test_bytes input = {0};
    for (size_t length = 1000; length < 100000; length *= 3) {
        test_bytes_printf(&input, "<");
        test_bytes_repeat(&input, "ab-", length / 3);
        test_bytes_printf(&input, length % 9000 ? ">>>" : ">>");
    }
    expect_tokens_of_flex("%%\n\\<[ab-]*>>> return FAR;\n[ab]+ return WORD;\n", input);
    test_bytes_free(&input);
}
