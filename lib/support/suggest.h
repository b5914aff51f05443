/* Finds what a mistyped name was meant to be. */
#ifndef RX_SUPPORT_SUGGEST_H
#define RX_SUPPORT_SUGGEST_H

#include <stddef.h>

enum { RX_LONGEST_SUGGESTION = 63 };

/* Set `typed`, leave the rest zero, and offer each name that would have been right. */
typedef struct rx_suggestion {
    const char *typed;
    size_t distance;
    char text[RX_LONGEST_SUGGESTION + 32]; /* "; did you mean 'NAME'?", or empty if none is close */
} rx_suggestion;

void rx_suggestion_offer(rx_suggestion *self, const char *name);

#endif
