/* Classes of ASCII characters. Unlike <ctype.h>, these do not follow the host's locale, and they
 * take any char, signed or not. */
#ifndef RX_SUPPORT_ASCII_H
#define RX_SUPPORT_ASCII_H

#include <stdbool.h>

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

static inline bool rx_is_hex_digit(int c)
{
    return rx_digit_value(c) < 16;
}

static inline bool rx_is_alphanumeric(int c)
{
    return rx_is_letter(c) || rx_is_digit(c);
}

/* A blank, or one of \n, \v, \f and \r. */
static inline bool rx_is_space(int c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

#endif
