/* Patterns, and a matcher for them that knows nothing of automata and shares no code with relex. */
#ifndef TESTS_AUTOMATA_NAIVE_H
#define TESTS_AUTOMATA_NAIVE_H

#include "test_support.h"

typedef enum naive_type { NAIVE_EMPTY, NAIVE_SET, NAIVE_REPEAT, NAIVE_THEN, NAIVE_OR } naive_type;

typedef struct naive {
    naive_type type;
    const char *members; /* of a set */
    unsigned least, most;
    const struct naive *left, *right;
    char *text; /* in lex syntax */
} naive;

/* Owns patterns. All zeros is empty. */
typedef struct naive_pool {
    naive **items;
    size_t count;
} naive_pool;

/* Every pattern of up to so many nodes, over the letters a and b. */
naive_pool naive_all(unsigned most_nodes);

/* A pattern over a, b and c. */
const naive *naive_random(naive_pool *pool, test_random *random, unsigned depth);

void naive_pool_free(naive_pool *pool);

/* Bit i is set if the pattern matches text[from, i). The text is shorter than 64 bytes. */
uint64_t naive_ends(const naive *pattern, const char *text, size_t from);

bool naive_matches(const naive *pattern, const char *text);

/* Steps to the next string over the alphabet, shorter ones first. Start from "", in a buffer with
 * room for `longest` + 1 bytes. False after the last. */
bool naive_next_string(char *text, const char *alphabet, size_t longest);

#endif
