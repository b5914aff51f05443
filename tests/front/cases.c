#include "front.h"

#include <stdlib.h>
#include <string.h>

static test_bytes unescape(const char *text)
{
    test_bytes bytes = {0};
    test_bytes_append(&bytes, "", 0);
    while (*text) {
        char byte = *text++;
        if (byte == '\\' && *text == 'x') {
            byte = (char)strtoul((char[]){text[1], text[2], 0}, NULL, 16);
            text += 3;
        } else if (byte == '\\') {
            const char *letters = "nt\\";
            byte = "\n\t\\"[strchr(letters, *text++) - letters];
        }
        test_bytes_append(&bytes, &byte, 1);
    }
    return bytes;
}

void front_append_escaped(test_bytes *out, const char *bytes, size_t size, bool spaces_too)
{
    for (size_t i = 0; i < size; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        if (byte == '\n' || byte == '\t')
            test_bytes_printf(out, "\\%c", byte == '\n' ? 'n' : 't');
        else if (byte < ' ' || byte > '~' || (byte == ' ' && spaces_too))
            test_bytes_printf(out, "\\x%02x", byte);
        else
            test_bytes_append(out, &byte, 1);
    }
}

static bool is_heading(const char *line)
{
    return strncmp(line, "=== ", 4) == 0 || strncmp(line, "--- ", 4) == 0;
}

/* The lines up to the next heading, without blank ones at their end. */
static char *take_body(char **rest)
{
    const char *start = *rest;
    const char *end = start;
    while (**rest && !is_heading(*rest)) {
        bool blank = **rest == '\n';
        *rest = strchr(*rest, '\n') + 1;
        if (!blank)
            end = *rest;
    }
    return test_format("%.*s", (int)(end - start), start);
}

static void run_check(front_check check, char **rest, front_check_fn *run, void *context)
{
    char *heading = strsep(rest, "\n") + 4;
    check.how = strsep(&heading, " ");
    check.argument = unescape(heading ? heading : "");
    char *expected = take_body(rest);
    check.expected = expected;

    test_bytes got = run(context, &check);
    test_bytes_append(&got, "", 0);
    cr_expect_str_eq(got.data, expected, "%s, %s %s\nexpected:\n%sgot:\n%s", check.name, check.how,
                     heading ? heading : "", expected, got.data);
    test_bytes_free(&got);
    test_bytes_free(&check.argument);
    free(expected);
}

void front_run_cases(const char *path, front_check_fn *run, void *context)
{
    test_bytes file = test_file_read(path);
    char *rest = file.data;
    free(take_body(&rest));
    cr_assert(*rest, "%s holds no case", path);
    while (*rest) {
        front_check check = {.name = strsep(&rest, "\n") + 4, .first_of_case = true};
        char *spec = take_body(&rest);
        check.spec = spec;
        cr_assert(*rest == '-', "%s has no check", check.name);
        for (; *rest == '-'; check.first_of_case = false)
            run_check(check, &rest, run, context);
        free(spec);
    }
    test_bytes_free(&file);
}
