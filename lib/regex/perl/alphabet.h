/* Sets of characters, and their trees over bytes, for text that may not be UTF-8.
 *
 * Each byte that is not part of a valid sequence is one character, which is in the sets that hold
 * U+FFFD. */
#ifndef RX_REGEX_PERL_ALPHABET_H
#define RX_REGEX_PERL_ALPHABET_H

#include "regex/encoder.h"

typedef enum rx_reading {
    RX_READ_AHEAD,  /* one character, from a place between two */
    RX_READ_BEHIND, /* the same within a look-behind, which may be tried from any byte */
    RX_READ_BYTE,   /* one byte of a character, for a set that holds all beyond ASCII */
    RX_READING_COUNT
} rx_reading;

typedef struct rx_characters {
    const rx_range *ranges; /* tidy */
    size_t range_count;
    bool holds_invalid, holds_all_beyond_ascii;
    const rx_node *trees[RX_READING_COUNT]; /* made on first need */
    const struct rx_class *class;           /* likewise, for the backtracker */
} rx_characters;

/* Ready once `encoder` is, for UTF-8, and the rest is zero. */
typedef struct rx_alphabet {
    rx_encoder encoder;
    rx_interner keys;
    RX_ARRAY(rx_characters *) sets; /* by key */
    const rx_node *invalid[RX_READING_COUNT];
} rx_alphabet;

/* Equal sets give the same pointer. Frees `set`. NULL when memory runs out, here and below. */
rx_characters *rx_alphabet_take(rx_alphabet *alphabet, rx_charset *set);
rx_characters *rx_alphabet_range(rx_alphabet *alphabet, uint32_t first, uint32_t last);

const rx_node *rx_alphabet_tree(rx_alphabet *alphabet, rx_characters *set, rx_reading reading);

bool rx_characters_hold(const rx_characters *set, uint32_t first, uint32_t last);

void rx_alphabet_free(rx_alphabet *alphabet);

#endif
