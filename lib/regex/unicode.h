/* Unicode's categories, scripts and case folding, from libunistring. */
#ifndef RX_REGEX_UNICODE_H
#define RX_REGEX_UNICODE_H

#include "regex/charset.h"

typedef struct rx_category_run {
    uint32_t first; /* it lasts until the next run's */
    uint32_t category_bit;
} rx_category_run;

typedef struct rx_folding {
    uint32_t character, folded;
} rx_folding;

/* Tables that are filled on first need. All zeros is ready. */
typedef struct rx_unicode {
    RX_ARRAY(rx_category_run) runs;
    RX_ARRAY(rx_folding) foldings;
} rx_unicode;

/* Adds the characters of a general category, of a script, or "Any". False if there is none such. */
bool rx_unicode_add_property(rx_unicode *unicode, rx_charset *set, const char *name, size_t size);

/* Adds each character that simple case folding makes equal to one in the set. */
void rx_unicode_add_other_cases(rx_unicode *unicode, rx_charset *set);

void rx_unicode_free(rx_unicode *unicode);

#endif
