/* What the tests of the spec and pattern readers share. */
#ifndef RELEX_TESTS_FRONT_H
#define RELEX_TESTS_FRONT_H

#include "regex/grammar.h"
#include "test_support.h"

#include <criterion/criterion.h>

/* ---- cases.c ---- */

/* A file of cases holds, for each, a line "=== name", the spec, and one or more checks. A check is
 * a line "--- how argument" and the lines that it expects. In an argument, \n, \t, \\ and \xNN
 * stand for bytes. What comes before the first case is comment. */
typedef struct front_check {
    const char *name, *spec, *how, *expected;
    test_bytes argument;
    bool first_of_case;
} front_check;

typedef test_bytes front_check_fn(void *context, const front_check *check);

/* Expects `run` to give what each check of the file expects. */
void front_run_cases(const char *path, front_check_fn *run, void *context);

/* Writes bytes as an argument would spell them; a space is \x20 if asked. */
void front_append_escaped(test_bytes *out, const char *bytes, size_t size, bool spaces_too);

/* ---- parse.c ---- */

typedef struct front_parsed {
    relex_status status;
    rx_grammar grammar;
    test_bytes messages; /* "line:column: severity: message", one on each line */
    rx_arena arena;
    relex_options *options;
} front_parsed;

/* `options` may be NULL. */
front_parsed front_parse(const char *spec, size_t size, const relex_options *options);
front_parsed front_parse_pattern(const char *pattern, size_t size, const relex_options *options);
void front_parsed_free(front_parsed *parsed);

/* All that was read, but for the trees, as text. */
test_bytes front_outline(const rx_grammar *grammar);

#endif
