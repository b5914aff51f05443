/* What PCRE2 makes of an input: its records, and for each the first pattern and its groups. */
#ifndef PATTERNS_EXPECTED_H
#define PATTERNS_EXPECTED_H

#include "generator.h"

#define RECORD_START ">"

typedef struct expected_record {
    size_t offset, size;
    bool known; /* PCRE2 did not give up */
    uint32_t rule;
    uint32_t capture_count;
    uint32_t *bounds; /* as relex_fields_locate gives them */
} expected_record;

typedef struct expected_records {
    expected_record *items;
    size_t count;
} expected_records;

/* With `multiline`, a record runs on until a line starts with RECORD_START. */
expected_records expect_of_pcre2(const random_pattern *patterns, size_t count,
                                 const test_bytes *input, bool multiline, bool caseless);
void expected_records_free(expected_records *records);

/* Every match, as "[start,end]" and then "(start,end)" for each named group that took part. The
 * caller frees it. NULL if PCRE2 gave up. */
char *matches_of_pcre2(const test_bytes *pattern, const char *text, size_t size);

#endif
