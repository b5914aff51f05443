/* Which specs get the line kernel, and what it makes of a line. The engine's suites check tokens.
 */
#include "scanner/scanner.h"
#include "test_support.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static relex_scanner *compile_for_long_input(const char *text)
{
    relex_options *options = relex_options_new();
    relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_TABLE);
    relex_scanner *scanner = NULL;
    cr_assert_eq(relex_compile(text, strlen(text), "spec", options, &scanner, NULL), RELEX_OK);
    relex_scanner_expect(scanner, UINT32_MAX);
    relex_options_free(options);
    return scanner;
}

static bool reads_lines(const char *text)
{
    relex_scanner *scanner = compile_for_long_input(text);
    bool reads = relex_scanner_measure(scanner, RELEX_MEASURE_LINE_STATES) > 0;
    relex_scanner_release(scanner);
    return reads;
}

Test(lines, are_for_specs_whose_tokens_fill_a_line)
{
    static const char *const records[] = {"syslog", "access", "logfmt", "cri"};
    static const char *const others[] = {"log", "java", "json", "c"};
    for (size_t i = 0; i < RX_COUNT_OF(records); i++) {
        cr_expect(reads_lines(relex_bundled_find(records[i])->text), "%s", records[i]);
        cr_expect_not(reads_lines(relex_bundled_find(others[i])->text), "%s", others[i]);
    }
    cr_expect(reads_lines("%%\n[0-9]+$ return NUMBER;\n\\n\n"));
    cr_expect_not(reads_lines("%%\n[0-9]+ return NUMBER;\n\\n\n"));
    cr_expect(reads_lines("%%\n.*\\n(\" \".*\\n)* return WITH_INDENTED_LINES;\n"));
    cr_expect_not(reads_lines("%%\n.*\\n(x.*\\n)* return WITH_OTHER_LINES;\n"));
    cr_expect(reads_lines("%%\n.{1,5000}\\n return LINE;\n"));
}

/* `expected` reads: the rule, + if it leaves the newline, and how many bytes it took to know. */
static void expect_verdict(const relex_scanner *scanner, const char *line, const char *expected)
{
    const rx_lines *lines = &scanner->plan->lines;
    uint32_t state = lines->dfa.start;
    size_t read = 0;
    while (state >= lines->dfa.first_undecided && line[read] != '\0')
        state = rx_verdict_step(&lines->dfa, state, (uint8_t)line[read++]);
    char *found = test_format("%u%s after %zu", lines->verdicts[state].rule,
                              lines->verdicts[state].leaves_newline ? "+" : "", read);
    cr_expect_str_eq(found, expected, "%s gives %s, not %s", line, found, expected);
    free(found);
}

Test(lines, get_a_verdict_as_soon_as_it_is_certain)
{
    relex_scanner *scanner = compile_for_long_input("%x OFF\n%%\n"
                                                    "a:.*\\n    return WHOLE;\n"
                                                    "b:.*      return BODY;\n"
                                                    "^c[0-9]+$ return ANCHORED;\n"
                                                    "off\\n     BEGIN(OFF);\n"
                                                    "\\n\n");
    expect_verdict(scanner, "a: and more\n", "1 after 2");
    expect_verdict(scanner, "b: and more\n", "2+ after 2");
    expect_verdict(scanner, "c12\n", "3+ after 4");
    expect_verdict(scanner, "\n", "5 after 1");
    expect_verdict(scanner, "c1 and more\n", "0 after 3");
    expect_verdict(scanner, "off\n", "0 after 1");
    relex_scanner_release(scanner);
}
