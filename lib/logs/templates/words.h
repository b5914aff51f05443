/* The key words of a shape: those by which shapes are told apart.
 *
 * Its other words look like values, though they hold no digit. They stay in a template as long as
 * all its lines agree on them. */
#ifndef RX_LOGS_TEMPLATES_WORDS_H
#define RX_LOGS_TEMPLATES_WORDS_H

#include "logs/templates/marks.h"

/* Later words are not compared. So a set of words, or of the gaps around them, fits in 64 bits. */
enum { RX_MOST_WORDS = 63 };

/* Bit i stands for key word i, or for the gap before it. */
typedef uint64_t rx_word_set;

/* A word's traits are one of these places, from the likeliest for a variable to the least likely,
 * and any of the flags. */
enum {
    RX_PLACE_INNER,
    RX_PLACE_LAST,  /* where a message often says how something ended */
    RX_PLACE_FIRST, /* where it says what happened */
    RX_PLACE_KEY,   /* before "=", or at the start of a quotation */
    RX_PLACE_KEPT,  /* the user asked to keep it */
    RX_PLACE_BITS = 7,

    RX_WORD_IS_NAMED = 8,   /* it is marked as a value, as in user=ann, [ann] or ann.txt */
    RX_WORD_IS_OBJECT = 16, /* of a preposition that often leads to a name, as in "for ann" */
    RX_WORD_IS_EVENT = 32,  /* it says what happened, as "stopped" or "error" do */
    RX_TRAIT_BITS = 63
};

typedef struct rx_key_words {
    uint32_t count;
    uint32_t items[RX_MOST_WORDS]; /* the index of each word in the shape */
    uint8_t traits[RX_MOST_WORDS];
} rx_key_words;

void rx_find_key_words(const rx_shape_items *shape, rx_key_words *found);

#endif
