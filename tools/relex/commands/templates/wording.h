/* Which words of a shape are its wording: those by which shapes are told apart.
 *
 * The other words look like values, though they hold no digit. They stay in a template as long as
 * all its lines agree on them. */
#ifndef RELEX_TOOL_TEMPLATES_WORDING_H
#define RELEX_TOOL_TEMPLATES_WORDING_H

#include "commands/templates/items.h"

/* Later words are not compared. So a set of words, or of the gaps around them, fits in 64 bits. */
enum { MOST_WORDS = 63 };

/* Where a word stands, from the likeliest place for a variable to the least likely. */
typedef enum word_place {
    PLACE_INNER,
    PLACE_LAST,  /* where a message often says how something ended */
    PLACE_FIRST, /* where it says what happened */
    PLACE_NAME,  /* a key before "=", or a word that opens a quotation */
    PLACE_KEPT   /* the user asked to keep it */
} word_place;

typedef struct wording {
    uint32_t count;
    uint32_t items[MOST_WORDS]; /* the index of each word in the shape */
    word_place places[MOST_WORDS];
} wording;

void find_wording(const item_list *shape, wording *found);

#endif
