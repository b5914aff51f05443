#include "shell.h"

#include <criterion/criterion.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static char *directory;

void shell_open(void)
{
    directory = test_directory_new();
    const char *usual_path = getenv("PATH");
    char *path = test_format("%s:%s", PROGRAM_DIRECTORY, usual_path ? usual_path : "/usr/bin:/bin");
    setenv("PATH", path, 1);
    setenv("SOURCE", SOURCE_DIRECTORY, 1);
    setenv("LC_ALL", "C", 1);
    setenv("TERM", "xterm", 1);
    setenv("SHELL", "/bin/sh", 1);
    unsetenv("NO_COLOR");
    unsetenv("RELEX_KEY");
    free(path);
    test_bytes nothing = shell_output("cp \"$SOURCE\"/tests/cli/files/* .");
    test_bytes_free(&nothing);
}

void shell_close(void)
{
    test_directory_remove(directory);
}

void shell_write(const char *name, const test_bytes *contents)
{
    free(test_file_write(directory, name, contents->data, contents->size));
}

test_outcome shell_run(const char *command)
{
    test_outcome outcome =
        test_run(directory, TEST_ARGV("bash", "-o", "pipefail", "-c", command), "", 0);
    test_bytes_append(&outcome.out, "", 0);
    test_bytes_append(&outcome.err, "", 0);
    return outcome;
}

test_bytes shell_output(const char *format, ...)
{
    char command[512];
    va_list values;
    va_start(values, format);
    int size = vsnprintf(command, sizeof command, format, values);
    va_end(values);
    cr_assert(size < (int)sizeof command);
    test_outcome outcome = shell_run(command);
    cr_assert(outcome.status == 0, "%s: status %d: %s", command, outcome.status, outcome.err.data);
    test_bytes_free(&outcome.err);
    return outcome.out;
}

void expect_same_bytes(const test_bytes *actual, const test_bytes *expected, const char *what)
{
    size_t same = 0;
    while (same < actual->size && same < expected->size &&
           actual->data[same] == expected->data[same])
        same++;
    cr_expect(same == actual->size && same == expected->size,
              "%s: at byte %zu, \"%.60s\" should be \"%.60s\"", what, same, actual->data + same,
              expected->data + same);
}
