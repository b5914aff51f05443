/* The keywords and names of spec syntax. */
#ifndef RX_SPEC_ASCII_H
#define RX_SPEC_ASCII_H

#include "support/ascii.h"

#include <stddef.h>

/* Whether a terminated text starts with the word. As in flex, the case of keywords is free. */
static inline bool rx_starts_with(const char *text, const char *word)
{
    for (; *word; text++, word++)
        if (rx_to_lower(*text) != rx_to_lower(*word))
            return false;
    return true;
}

static inline bool rx_is_keyword(const char *text, size_t size, const char *word)
{
    return __builtin_strlen(word) == size && rx_starts_with(text, word);
}

/* name = (letter | "_") (letter | digit | "_" | "-")*
 * The size of the name that starts a terminated text, or 0. */
static inline unsigned rx_name_size(const char *text)
{
    unsigned size = 0;
    if (!rx_is_digit(text[0]) && text[0] != '-')
        while (rx_is_word(text[size]) || text[size] == '-')
            size++;
    return size;
}

/* posix-class = "[:" "^"? letter+ ":]"
 * The size of the one that starts a terminated text, or 0. */
static inline unsigned rx_posix_class_size(const char *text)
{
    if (!rx_starts_with(text, "[:"))
        return 0;
    unsigned first = text[2] == '^' ? 3 : 2;
    unsigned size = first;
    while (rx_is_letter(text[size]))
        size++;
    return size > first && rx_starts_with(text + size, ":]") ? size + 2 : 0;
}

#endif
