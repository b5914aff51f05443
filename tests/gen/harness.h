/* Builds and runs generated scanners, in a directory that each test has to itself. */
#ifndef GEN_HARNESS_H
#define GEN_HARNESS_H

#include "test_support.h"

#include <criterion/criterion.h>

extern char *workspace;

/* A suite's .init and .fini. The first also puts the build's programs first on PATH. */
void enter_workspace(void);
void leave_workspace(void);

void put_file(const char *name, const char *text);

/* Runs a shell command in the workspace. */
test_outcome shell(const char *command);

/* The command must succeed and print nothing on standard error. The caller frees the output. */
test_bytes output_of(const char *command);

/* The command must succeed and print just this. */
void expect_output(const char *command, const char *expected);

/* The command must end with this status, and standard error must hold these words. */
void expect_failure(const char *command, int status, const char *words);

/* Makes ./scanner from a spec, with flex. */
void build_with_flex(const char *spec);

/* Makes ./scanner from a spec in each style, with a usual and a tiny buffer, under the sanitizers.
 * Each time `command` must print `expected`. The C must also be clean as C++. */
void expect_of_every_build(const char *spec, const char *command, const char *expected);

#endif
