/* Runs the transcripts in cases/, and the examples in the manual. In a transcript:
 *
 *   $ command     followed by the lines it must print
 *   ! text        a line on standard error; so is one that starts with "relex: "
 *   ? 2           its exit status, if that is not 0
 *
 * "..." ends an expected line early. A blank line or a ``` ends a case. All else is comment. */
#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "shell.h"

TestSuite(transcripts, .init = shell_open, .fini = shell_close);

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool lines_agree(const char *actual, const char *expected)
{
    while (*expected) {
        if (starts_with(expected, "...\n")) {
            actual += strcspn(actual, "\n");
            expected += strlen("...");
        }
        if (*actual++ != *expected++)
            return false;
    }
    return *actual == '\0';
}

/* Takes the case's lines from `*rest`. */
static void run_case(const char *command, char **rest)
{
    test_outcome expected = {0};
    test_bytes_append(&expected.out, "", 0);
    test_bytes_append(&expected.err, "", 0);
    while (*rest && **rest != '\0' && **rest != '\n' && !starts_with(*rest, "$ ") &&
           !starts_with(*rest, "```")) {
        const char *line = strsep(rest, "\n");
        if (starts_with(line, "? "))
            expected.status = (int)strtol(line + 2, NULL, 10);
        else if (starts_with(line, "! "))
            test_bytes_printf(&expected.err, "%s\n", line + 2);
        else
            test_bytes_printf(starts_with(line, "relex: ") ? &expected.err : &expected.out, "%s\n",
                              line);
    }
    test_outcome actual = shell_run(command);
    cr_expect(actual.status == expected.status && lines_agree(actual.out.data, expected.out.data) &&
                  lines_agree(actual.err.data, expected.err.data),
              "$ %s\n%s%s? %d\nbut expected\n%s%s? %d", command, actual.out.data, actual.err.data,
              actual.status, expected.out.data, expected.err.data, expected.status);
    test_outcome_free(&actual);
    test_outcome_free(&expected);
}

static void run_transcript(const char *path)
{
    test_bytes text = test_file_read(path);
    size_t cases = 0;
    for (char *rest = text.data; rest;) {
        const char *line = strsep(&rest, "\n");
        if (starts_with(line, "$ ")) {
            run_case(line + 2, &rest);
            cases++;
        }
    }
    cr_expect(cases > 0, "%s holds no case", path);
    test_bytes_free(&text);
}

#define TRANSCRIPT(name)                                                                           \
    Test(transcripts, name)                                                                        \
    {                                                                                              \
        run_transcript(SOURCE_DIRECTORY "/tests/cli/cases/" #name ".txt");                         \
    }

TRANSCRIPT(usage)
TRANSCRIPT(failures)
TRANSCRIPT(scan)
TRANSCRIPT(parse)
TRANSCRIPT(tables)
TRANSCRIPT(then)
TRANSCRIPT(where)
TRANSCRIPT(times)
TRANSCRIPT(structured)
TRANSCRIPT(detection)
TRANSCRIPT(patterns)
TRANSCRIPT(redact)
TRANSCRIPT(templates)
TRANSCRIPT(templates_merge)
TRANSCRIPT(inspect)
TRANSCRIPT(terminal)
TRANSCRIPT(manuals)

Test(transcripts, examples_in_the_manual)
{
    run_transcript(SOURCE_DIRECTORY "/docs/command-line.md");
}

Test(transcripts, examples_of_records)
{
    run_transcript(SOURCE_DIRECTORY "/docs/records.md");
}

Test(transcripts, examples_of_redacting)
{
    run_transcript(SOURCE_DIRECTORY "/docs/redact.md");
}

Test(transcripts, examples_of_templates)
{
    run_transcript(SOURCE_DIRECTORY "/docs/templates.md");
}

static void run_as_from_a_clone(const char *path)
{
    test_bytes nothing = shell_output("ln -s \"$SOURCE/tools\" tools");
    test_bytes_free(&nothing);
    run_transcript(path);
}

Test(transcripts, examples_in_the_readme)
{
    run_as_from_a_clone(SOURCE_DIRECTORY "/README.md");
}

Test(transcripts, the_example_of_the_engine)
{
    run_transcript(SOURCE_DIRECTORY "/docs/engine.md");
}

Test(transcripts, recipes)
{
    run_as_from_a_clone(SOURCE_DIRECTORY "/docs/recipes.md");
}
