#ifndef RELEX_TEST_SHELL_H
#define RELEX_TEST_SHELL_H

#include "test_support.h"

/* Runs a script in `directory`, with the program as $relex and the suite's specs in $specs. */
test_outcome run_script(const char *directory, const char *script);

/* A script, and what must come of it. */
struct script_case {
    const char *script;
    const char *same_as; /* a script with the same output; NULL if there is none */
    int status;
    const char *message; /* a part of standard error; NULL if that stays empty */
};

/* Runs `setup` and then each case, in a new directory. */
void check_cases(const char *setup, const struct script_case *cases, size_t count);

#endif
