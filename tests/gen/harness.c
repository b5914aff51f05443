#include "harness.h"

#include <stdlib.h>
#include <string.h>

#define STRICT " -Wall -Wextra -Wshadow -Wundef -pedantic -Werror -I\"$PROGRAMS\" "
#define SANITIZED " -fsanitize=address,undefined -fno-sanitize-recover=all "
#define TINY " -DYY_BUF_SIZE=3 -DYY_CHECKPOINT_GAP=2 "

char *workspace;

void enter_workspace(void)
{
    workspace = test_directory_new();
    char *path = test_format("%s:%s", BIN_DIRECTORY, getenv("PATH"));
    setenv("PATH", path, 1);
    setenv("PROGRAMS", SOURCE_DIRECTORY "/programs", 1);
    setenv("EXAMPLES", SOURCE_DIRECTORY "/../../docs/examples", 1);
    setenv("LEX_LIBRARY", LEX_LIBRARY, 1);
    free(path);
}

void leave_workspace(void)
{
    test_directory_remove(workspace);
}

void put_file(const char *name, const char *text)
{
    free(test_file_write(workspace, name, text, strlen(text)));
}

test_outcome shell(const char *command)
{
    return test_run(workspace, TEST_ARGV("sh", "-ec", command), "", 0);
}

static const char *text_of(const test_bytes *bytes)
{
    return bytes->data ? bytes->data : "";
}

test_bytes output_of(const char *command)
{
    test_outcome outcome = shell(command);
    cr_assert(outcome.status == 0 && outcome.err.size == 0, "%s\nstatus %d\n%.2000s%.2000s",
              command, outcome.status, text_of(&outcome.out), text_of(&outcome.err));
    test_bytes_free(&outcome.err);
    test_bytes_append(&outcome.out, "", 0);
    return outcome.out;
}

void expect_output(const char *command, const char *expected)
{
    test_bytes got = output_of(command);
    size_t same = 0;
    while (expected[same] && got.data[same] == expected[same])
        same++;
    size_t from = same > 100 ? same - 100 : 0;
    cr_expect(same == got.size && !expected[same], "%s\nfrom byte %zu:\n%.300s\nexpected:\n%.300s",
              command, from, got.data + from, expected + from);
    test_bytes_free(&got);
}

void expect_failure(const char *command, int status, const char *words)
{
    test_outcome outcome = shell(command);
    cr_expect(outcome.status == status && strstr(text_of(&outcome.err), words), "%s\nstatus %d\n%s",
              command, outcome.status, text_of(&outcome.err));
    test_outcome_free(&outcome);
}

void build_with_flex(const char *spec)
{
    char *command = test_format("flex -w \"%s\"; cc -w -I\"$PROGRAMS\" -o scanner lex.*.c", spec);
    expect_output(command, "");
    free(command);
}

void expect_of_every_build(const char *spec, const char *command, const char *expected)
{
    static const struct {
        const char *style, *compiler;
    } builds[] = {
        {"direct", "cc -std=c99" SANITIZED},
        {"direct", "cc -std=c99" SANITIZED TINY},
        {"tables", "cc -std=c99" SANITIZED TINY},
        {"tables", "c++ -fsyntax-only -x c++" STRICT "scanner.c; cc -std=c99"},
        {"direct", "c++ -x c++"},
    };
    for (size_t i = 0; i < TEST_COUNT_OF(builds); i++) {
        char *all = test_format("relex-lex -w --style %s -o scanner.c \"%s\"; %s" STRICT
                                "-o scanner scanner.c; %s",
                                builds[i].style, spec, builds[i].compiler, command);
        expect_output(all, expected);
        free(all);
    }
}
