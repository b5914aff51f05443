/* Runs commands in bash, with the built program on PATH and $SOURCE naming the source tree.
 * They run in a scratch directory that starts as a copy of files/. */
#ifndef RELEX_TEST_CLI_SHELL_H
#define RELEX_TEST_CLI_SHELL_H

#include "test_support.h"

/* A suite's .init and .fini. */
void shell_open(void);
void shell_close(void);

void shell_write(const char *name, const test_bytes *contents);
test_outcome shell_run(const char *command);

/* The standard output of a command that must succeed. */
test_bytes shell_output(const char *format, ...) TEST_PRINTF(1);

void expect_same_bytes(const test_bytes *actual, const test_bytes *expected, const char *what);

#endif
