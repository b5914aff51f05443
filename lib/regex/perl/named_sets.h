/* The sets of characters that have a name: POSIX's classes, \d and its like, and \p{...}. */
#ifndef RX_REGEX_PERL_NAMED_SETS_H
#define RX_REGEX_PERL_NAMED_SETS_H

#include "regex/unicode.h"

typedef enum rx_posix_class {
    RX_POSIX_ALNUM,
    RX_POSIX_ALPHA,
    RX_POSIX_ASCII,
    RX_POSIX_BLANK,
    RX_POSIX_CNTRL,
    RX_POSIX_DIGIT,
    RX_POSIX_GRAPH,
    RX_POSIX_LOWER,
    RX_POSIX_PRINT,
    RX_POSIX_PUNCT,
    RX_POSIX_SPACE,
    RX_POSIX_UPPER,
    RX_POSIX_WORD,
    RX_POSIX_XDIGIT,
    RX_POSIX_COUNT
} rx_posix_class;

/* Tables that are filled on first need. All zeros is ready. */
typedef struct rx_named_sets {
    rx_unicode unicode;
    rx_charset beyond_ascii[RX_POSIX_COUNT];
} rx_named_sets;

/* RX_POSIX_COUNT if no class has this name. */
rx_posix_class rx_find_posix_class(const char *name, size_t size);

/* With `unicode`, the class reaches beyond ASCII as it does in Onigmo. */
void rx_add_posix_class(rx_named_sets *sets, rx_charset *set, rx_posix_class which, bool unicode);

/* What \b, and \w outside brackets, take for the characters of a word. */
void rx_add_word_characters(rx_named_sets *sets, rx_charset *set, bool unicode);

/* PCRE2's \h and \v. */
void rx_add_horizontal_space(rx_charset *set);
void rx_add_vertical_space(rx_charset *set);

/* Adds \p{name} as Onigmo or as PCRE2 has it. False if the name is not known. */
bool rx_add_property(rx_named_sets *sets, rx_charset *set, const char *name, size_t size,
                     bool onigmo);

void rx_named_sets_free(rx_named_sets *sets);

#endif
