#include "support/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`. */
static size_t edit_distance(const char *a, size_t a_size, const char *b, size_t b_size)
{
    unsigned char cost[RX_LONGEST_SUGGESTION + 1][RX_LONGEST_SUGGESTION + 1] = {{0}};
    for (size_t i = 0; i <= a_size; i++) {
        for (size_t j = 0; j <= b_size; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0)
                best = smaller(cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]),
                               smaller(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                best = smaller(best, cost[i - 2][j - 2] + 1U);
            cost[i][j] = (unsigned char)best;
        }
    }
    return cost[a_size][b_size];
}

void rx_suggestion_offer(rx_suggestion *self, const char *name)
{
    size_t typed_size = strlen(self->typed);
    size_t size = strlen(name);
    if (typed_size > RX_LONGEST_SUGGESTION || size > RX_LONGEST_SUGGESTION)
        return;
    size_t distance = edit_distance(self->typed, typed_size, name, size);
    size_t letters = typed_size - strspn(self->typed, "-");
    bool abbreviates = letters > 1 && strncasecmp(self->typed, name, typed_size) == 0;
    if ((abbreviates || 3 * distance <= letters) && (!self->text[0] || distance < self->distance)) {
        self->distance = distance;
        (void)snprintf(self->text, sizeof self->text, "; did you mean '%s'?", name);
    }
}
