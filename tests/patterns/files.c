/* Files of patterns and of definitions, however they were saved. */
#include "fixture.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static char *directory;

static void make_directory(void)
{
    directory = test_directory_new();
}

static void remove_directory(void)
{
    test_directory_remove(directory);
}

TestSuite(files, .init = make_directory, .fini = remove_directory);

static void write_file(const char *name, const char *text)
{
    free(test_file_write(directory, name, text, strlen(text)));
}

/* The ways to save ASCII text: as it is, as Notepad does, and as PowerShell does. */
static char *save(const char *name, const char *text, int way)
{
    static const char *const marks[] = {"", "\xEF\xBB\xBF", "\xFF\xFE"};
    test_bytes bytes = {0};
    test_bytes_printf(&bytes, "%s", marks[way]);
    for (; *text; text++) {
        if (*text == '\n' && way > 0)
            test_bytes_append(&bytes, "\r", (size_t)way);
        test_bytes_append(&bytes, (char[]){*text, '\0'}, way == 2 ? 2 : 1);
    }
    char *path = test_file_write(directory, name, bytes.data, bytes.size);
    test_bytes_free(&bytes);
    return path;
}

Test(files, marks_line_ends_and_comments_make_no_difference)
{
    for (int way = 0; way < 3; way++) {
        char *rules = save("rules", "%{A:a}$\n\n  # %{B}\n \t\n^%{B:b}", way);
        char *definitions = save("definitions", "A a+\n# B no\n\n  B\t b \n", way);
        relex_patterns *patterns = relex_patterns_new();
        cr_assert_eq(relex_patterns_add_file(patterns, GROK, rules, NULL), RELEX_OK);
        cr_assert_eq(relex_patterns_define_from(patterns, definitions, NULL), RELEX_OK);
        expect_records(patterns, NULL, "baa\nb c\nb\n# b ",
                       "A a=<aa> | B b=<b > | unmatched | unmatched");
        free(rules);
        free(definitions);
    }
}

Test(files, the_blanks_around_a_pattern_are_part_of_it)
{
    char *path = save("rules", " (?<n>.) \n", 1);
    relex_patterns *patterns = relex_patterns_new();
    cr_assert_eq(relex_patterns_add_file(patterns, PCRE, path, NULL), RELEX_OK);
    expect_records(patterns, NULL, "a bc d e", "rule_1 n=<d>");
    free(path);
}

Test(files, a_folder_is_read_in_order_of_name_without_its_backups)
{
    write_file("b", "A b\nINT i");
    write_file("a", "A a\nC c");
    write_file("Z", "A z");
    write_file("b~", "A backup");
    write_file("b.bak", "A backup");
    write_file(".hidden", "C hidden\nWORD hidden");
    char *inner = test_format("%s/inner", directory);
    cr_assert_eq(mkdir(inner, 0700), 0);
    write_file("inner/c", "C inner");
    free(inner);

    relex_patterns *patterns = patterns_of(GROK, "^%{A}%{C}%{INT} %{WORD}$", "A earlier");
    cr_assert_eq(relex_patterns_define_from(patterns, directory, NULL), RELEX_OK);
    expect_records(patterns, NULL, "bci word", "rule_1");
}

Test(files, an_error_names_the_file_and_the_line)
{
    char *path = save("rules", "a\n\n  b(\n", 1);
    relex_patterns *patterns = relex_patterns_new();
    cr_assert_eq(relex_patterns_add_file(patterns, PCRE, path, NULL), RELEX_OK);
    parse_outcome outcome = parse_patterns(patterns, NULL);
    cr_expect(strstr(outcome.messages.data, "/rules:3:4: error: "), "%s", outcome.messages.data);
    parse_outcome_free(&outcome);
    free(path);
}

Test(files, one_of_comments_alone_is_an_error)
{
    char *path = save("rules", "# nothing yet\n", 0);
    relex_patterns *patterns = relex_patterns_new();
    cr_assert_eq(relex_patterns_add_file(patterns, PCRE, path, NULL), RELEX_OK);
    parse_outcome outcome = parse_patterns(patterns, NULL);
    cr_expect(strstr(outcome.messages.data, "/rules: error: there is no pattern"));
    parse_outcome_free(&outcome);
    free(path);
}

Test(files, one_that_cannot_be_read_is_named)
{
    char *path = test_format("%s/missing", directory);
    relex_patterns *patterns = relex_patterns_new();
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    cr_expect_eq(relex_patterns_define_from(patterns, path, diagnostics), RELEX_ERROR_IO);
    cr_expect_eq(relex_patterns_add_file(patterns, GROK, path, diagnostics), RELEX_ERROR_IO);
    cr_expect_eq(relex_patterns_add_file(patterns, GROK, directory, diagnostics), RELEX_ERROR_IO);
    cr_assert_eq(relex_diagnostics_count(diagnostics), 3);
    cr_expect_str_eq(relex_diagnostics_get(diagnostics, 0)->file, path);
    relex_diagnostics_free(diagnostics);
    relex_patterns_free(patterns);
    free(path);
}
