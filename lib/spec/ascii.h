/* The characters of spec syntax. Unlike <ctype.h>, these do not follow the host's locale. */
#ifndef RX_SPEC_ASCII_H
#define RX_SPEC_ASCII_H

#include <stdbool.h>
#include <stddef.h>

static inline bool rx_is_blank(int c)
{
    return c == ' ' || c == '\t';
}

static inline bool rx_is_digit(int c)
{
    return c >= '0' && c <= '9';
}

static inline bool rx_is_upper(int c)
{
    return c >= 'A' && c <= 'Z';
}

static inline bool rx_is_lower(int c)
{
    return c >= 'a' && c <= 'z';
}

static inline bool rx_is_letter(int c)
{
    return rx_is_upper(c) || rx_is_lower(c);
}

static inline bool rx_is_word(int c)
{
    return rx_is_letter(c) || rx_is_digit(c) || c == '_';
}

static inline int rx_to_lower(int c)
{
    return rx_is_upper(c) ? c - 'A' + 'a' : c;
}

/* The value of a digit in any base up to 16; 16 for what is none. */
static inline unsigned rx_digit_value(int c)
{
    if (rx_is_digit(c))
        return (unsigned)(c - '0');
    c = rx_to_lower(c);
    return c >= 'a' && c <= 'f' ? (unsigned)(c - 'a' + 10) : 16;
}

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
