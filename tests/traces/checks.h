/* A list of random formats with an input, and what PCRE2 makes of that. */
#ifndef TRACES_CHECKS_H
#define TRACES_CHECKS_H

#include "expected.h"
#include "fixture.h"
#include "formats.h"

enum { MOST_FORMATS = 3 };

/* How the formats are given to relex. A lex rule may take its newline in, or leave it. */
typedef enum rule_form { AS_PATTERNS, AS_LEX_WITH_NEWLINE, AS_LEX_BEFORE_NEWLINE } rule_form;

typedef struct trial {
    uint64_t seed;
    test_random random;
    rule_form form;
    log_format formats[MOST_FORMATS];
    random_pattern patterns[MOST_FORMATS];
    size_t format_count;
    test_bytes input;
    expected_records expected;
} trial;

void trial_open(trial *t, uint64_t seed, rule_form form);

/* Replaces the input. One line in `damage_odds` has a byte changed; with 0, none. */
void trial_make_input(trial *t, size_t lines, size_t damage_odds);

/* With a low threshold, so that traces come soon. */
relex_scanner *trial_compile(const trial *t, relex_backend backend, const char *cpu);

/* Each ends the test unless it has what PCRE2 has for that record. Bounds count from its start. */
void trial_check(const trial *t, const expected_record *record, uint32_t rule,
                 const uint32_t *bounds);

/* `*seen` counts the records so far. */
void trial_check_batch(const trial *t, relex_fields *fields, const relex_batch *batch,
                       size_t *seen);

void trial_close(trial *t);

uint64_t traced_bytes(const relex_scanner *scanner);

#endif
