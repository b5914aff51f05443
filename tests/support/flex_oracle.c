#include "test_support.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { JAMMED = 3 }; /* the driver's exit status */

struct test_flex {
    char *directory;
    char *program;
};

/* Defines each name that follows `return`, unless it starts in lower case as yytext does. */
static void write_kinds(const char *directory, const char *spec, size_t size)
{
    static const char keyword[] = "return ";
    const char *end = spec + size;
    test_bytes kinds = {0};
    for (const char *at = spec; (at = memmem(at, (size_t)(end - at), keyword, strlen(keyword)));) {
        at += strlen(keyword);
        int length = 0;
        while (at + length < end && (isalnum((unsigned char)at[length]) || at[length] == '_'))
            length++;
        if (length > 0 && isupper((unsigned char)*at))
            test_bytes_printf(&kinds, "#define %.*s 256\n", length, at);
    }
    free(test_file_write(directory, "kinds.h", kinds.data, kinds.size));
    test_bytes_free(&kinds);
}

static void build_step(const char *directory, const char *const *argv)
{
    test_outcome outcome = test_run(directory, argv, NULL, 0);
    if (outcome.status != 0)
        test_die("%s failed in %s:\n%s", argv[0], directory, outcome.err.data);
    test_outcome_free(&outcome);
}

test_flex *test_flex_new(const char *spec, size_t size, bool run_actions)
{
    char *directory = test_directory_new();
    free(test_file_write(directory, "spec.l", spec, size));
    write_kinds(directory, spec, size);
    build_step(directory, TEST_ARGV("flex", "-8", "-w", "--noyywrap", "-olex.yy.c", "spec.l"));

    char *jammed = test_format("-DJAMMED=%d", JAMMED);
    build_step(directory, TEST_ARGV("cc", "-w", "-I.", jammed,
                                    run_actions ? "-DRUN_ACTIONS=1" : "-DRUN_ACTIONS=0", "-xc",
                                    FLEX_DRIVER, "-o", "scanner"));
    free(jammed);

    test_flex *flex = test_resize(NULL, sizeof *flex);
    *flex = (test_flex){directory, test_format("%s/scanner", directory)};
    return flex;
}

void test_flex_free(test_flex *flex)
{
    test_directory_remove(flex->directory);
    free(flex->program);
    free(flex);
}

test_spans test_flex_scan(const test_flex *flex, unsigned condition, const void *input, size_t size)
{
    char *argument = test_format("%u", condition);
    test_outcome outcome = test_run(NULL, TEST_ARGV(flex->program, argument), input, size);
    free(argument);
    if (outcome.status != 0 && outcome.status != JAMMED)
        test_die("%s ended with status %d: %s", flex->program, outcome.status, outcome.err.data);
    test_bytes_free(&outcome.err);
    return (test_spans){(test_span *)(void *)outcome.out.data, outcome.out.size / sizeof(test_span),
                        outcome.status == JAMMED};
}
