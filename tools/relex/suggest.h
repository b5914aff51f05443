/* Finds what a mistyped name was meant to be. */
#ifndef RELEX_TOOL_SUGGEST_H
#define RELEX_TOOL_SUGGEST_H

#include <stddef.h>

enum { LONGEST_SUGGESTION = 63 };

/* Set `typed`, leave the rest zero, and offer each name that would have been right. */
typedef struct suggestion {
    const char *typed;
    size_t distance;
    char text[LONGEST_SUGGESTION + 32]; /* "; did you mean 'NAME'?", or empty if none is close */
} suggestion;

void suggestion_offer(suggestion *self, const char *name);

#endif
