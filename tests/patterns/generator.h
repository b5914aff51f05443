/* Random patterns in PCRE2's syntax, and lines that have a fair chance of matching them. */
#ifndef PATTERNS_GENERATOR_H
#define PATTERNS_GENERATOR_H

#include "test_support.h"

enum { SAMPLE_COUNT = 4 };

typedef struct random_pattern {
    test_bytes text;
    test_bytes samples[SAMPLE_COUNT]; /* what it would match, but for its anchors and looks */
} random_pattern;

random_pattern random_pattern_make(test_random *random);
void random_pattern_free(random_pattern *pattern);

/* Appends a sample, often damaged or with more around it. It may hold newlines, and invalid UTF-8.
 */
void random_pattern_sample(const random_pattern *pattern, test_random *random, test_bytes *out);

#endif
