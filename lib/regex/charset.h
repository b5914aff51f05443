/* Sets of characters, as ranges: bytes, or code points under %option unicode.
 * Running out of memory sticks, and spreads to each set made from this one. */
#ifndef RX_REGEX_CHARSET_H
#define RX_REGEX_CHARSET_H

#include "support/array.h"
#include "support/unicode.h"

#include <stdint.h>

enum { RX_LAST_ASCII = 0x7F, RX_LAST_BYTE = 0xFF, RX_LAST_CODE_POINT = 0x10FFFF };

typedef struct rx_range {
    uint32_t first, last;
} rx_range;

/* A set of all zeros is empty and ready. */
typedef struct rx_charset {
    RX_ARRAY(rx_range) ranges;
    size_t tidy_count; /* so many ranges at the front ascend, and neither overlap nor touch */
    bool failed;
} rx_charset;

void rx_charset_add(rx_charset *set, uint32_t first, uint32_t last);
void rx_charset_add_all(rx_charset *set, const rx_charset *other);

/* Makes all of the ranges tidy. */
void rx_charset_tidy(rx_charset *set);

/* These leave the set tidy. `last` is the greatest character there is. */
void rx_charset_negate(rx_charset *set, uint32_t last);
void rx_charset_subtract(rx_charset *set, const rx_charset *other);

/* The first of the tidy ranges that ends at or after the character, or NULL. */
const rx_range *rx_charset_seek(const rx_charset *set, uint32_t character);

void rx_charset_free(rx_charset *set);

#endif
