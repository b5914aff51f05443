/* Which look-ahead lanes predict to fail. The engine's suites check the resulting tokens. */
#include "scanner/scanner.h"

#include <criterion/criterion.h>
#include <string.h>

static relex_scanner *compile_with_lanes(const char *text, size_t size)
{
    relex_options *options = relex_options_new();
    relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_TABLE);
    relex_options_set(options, RELEX_OPTION_KERNEL, RELEX_KERNEL_LANES);
    relex_scanner *scanner = NULL;
    cr_assert_eq(relex_compile(text, size, "spec", options, &scanner, NULL), RELEX_OK);
    cr_assert(rx_tier_engines(scanner->tier).has_lanes);
    relex_options_free(options);
    return scanner;
}

/* Lists the bytes after which lanes cannot be sure of a token. */
static void expect_unsure_bytes(const char *text, const char *expected)
{
    relex_scanner *scanner = compile_with_lanes(text, strlen(text));
    char unsure[257] = "";
    for (size_t byte = 0, count = 0; byte < 256; byte++)
        if (!scanner->plan->fused.ends_lookahead[byte])
            unsure[count++] = (char)byte;
    cr_expect(strcmp(unsure, expected) == 0 && scanner->plan->fused.ends_lookahead[0], "%s", text);
    relex_scanner_release(scanner);
}

Test(lookahead, is_predicted_to_fail_in_narrow_loops_far_from_a_match)
{
    expect_unsure_bytes("%%\nx[a-c]*end return FAR;\n", "abcx");
    expect_unsure_bytes("%%\nx[a-c]*en return NEAR;\n", "");
    expect_unsure_bytes("%%\nx[^e\\n]*end return WIDE;\n", "");
}

Test(lookahead, is_not_predicted_after_a_string_or_a_newline)
{
    expect_unsure_bytes("%%\nx[a-c]*end return FAR;\n'[^'\\n]*'[ ]*end return STRING;\n", "abcx");
    expect_unsure_bytes("%%\nx[a-c]*end return FAR;\ny\\n[ ]*end return LINES;\n", "abcx");
    expect_unsure_bytes("%%\ny[ \\n]*end return LINES;\n", "");
}

Test(lookahead, ends_with_the_line_in_every_bundled_spec)
{
    static const char *const names[] = {"log", "syslog", "access", "logfmt",
                                        "cri", "java",   "json",   "c"};
    for (size_t i = 0; i < RX_COUNT_OF(names); i++) {
        const relex_bundled *bundled = relex_bundled_find(names[i]);
        relex_scanner *scanner = compile_with_lanes(bundled->text, bundled->size);
        cr_expect(scanner->plan->fused.ends_lookahead['\n'], "%s", names[i]);
        cr_expect(i > 0 || !scanner->plan->fused.ends_lookahead['-']);
        relex_scanner_release(scanner);
    }
}
