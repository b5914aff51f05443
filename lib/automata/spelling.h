/* Pieces of patterns, written so that they parse back anywhere in a rule: in printable ASCII, and
 * for a spec that is neither caseless nor unicode. */
#ifndef RX_AUTOMATA_SPELLING_H
#define RX_AUTOMATA_SPELLING_H

#include "regex/byteset.h"

/* A class lists under 172 ends of ranges, of at most four characters each. */
typedef struct rx_spelling {
    char text[768]; /* terminated */
    unsigned size;
} rx_spelling;

void rx_spell_text(rx_spelling *out, const char *text);

/* As a character, a dot or a class. */
void rx_spell_bytes(rx_spelling *out, const rx_byteset *bytes);

/* As *, +, ? or a count in braces. */
void rx_spell_repeat(rx_spelling *out, uint32_t least, uint32_t most);

/* As it stands between quotes. */
void rx_spell_quoted_byte(rx_spelling *out, unsigned byte);

#endif
