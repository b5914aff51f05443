/* Random patterns with captures, and texts that match them. */
#ifndef RELEX_TEST_PATTERN_H
#define RELEX_TEST_PATTERN_H

#include "test_support.h"

enum { PATTERN_MAX_NODES = 400, PATTERN_NAMES = 5 };

typedef enum pattern_type {
    PATTERN_ATOM,
    PATTERN_SEQUENCE,
    PATTERN_CHOICE,
    PATTERN_REPEAT,
    PATTERN_CAPTURE
} pattern_type;

typedef struct pattern_node {
    pattern_type type;
    size_t variant; /* which atom, repeat or name */
    const struct pattern_node *left, *right;
} pattern_node;

typedef struct pattern_group {
    char name;
    bool inside_namesake;
} pattern_group;

typedef struct pattern {
    pattern_node nodes[PATTERN_MAX_NODES];   /* the root is first */
    pattern_group groups[PATTERN_MAX_NODES]; /* in the order of their opening */
    size_t node_count, group_count;
    test_bytes text; /* means the same to relex and to PCRE2 */
} pattern;

/* The caller frees `made->text`. */
void pattern_make(pattern *made, test_random *random);
test_bytes pattern_sample(const pattern *from, test_random *random);

#endif
