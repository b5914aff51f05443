/* Patterns in, and text out that a test can compare. */
#ifndef PATTERNS_FIXTURE_H
#define PATTERNS_FIXTURE_H

#include "relex/relex.h"
#include "test_support.h"

#define PCRE RELEX_DIALECT_PCRE
#define GROK RELEX_DIALECT_GROK

/* A list of one pattern. `definitions`, in the source "defs", may be NULL. */
relex_patterns *patterns_of(relex_dialect dialect, const char *pattern, const char *definitions);
void add_pattern(relex_patterns *patterns, relex_dialect dialect, const char *pattern);
void set_record_start(relex_patterns *patterns, relex_dialect dialect, const char *pattern);

relex_options *options_with(relex_option option, int64_t value);

/* The number in a variable such as $RELEX_TEST_SEED. */
uint64_t from_environment(const char *name, uint64_t otherwise);

/* The functions below free the patterns and the options, which may be NULL. */

typedef struct parse_outcome {
    relex_status status;
    relex_spec *spec;
    test_bytes messages; /* as they are rendered */
} parse_outcome;

parse_outcome parse_patterns(relex_patterns *patterns, relex_options *options);
void parse_outcome_free(parse_outcome *outcome);

relex_scanner *compile_patterns(relex_patterns *patterns, relex_options *options);

/* Asserts what comes of an input: for each record "KIND name=<text> name:int=<text>", with " | "
 * between records. */
void expect_records(relex_patterns *patterns, relex_options *options, const char *input,
                    const char *expected);

/* The same text, which the caller frees. */
char *describe_records(const relex_scanner *scanner, const char *input);

#endif
