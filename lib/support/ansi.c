#include "support/ansi.h"

#include <stdint.h>

/* The size of the code that starts with the ESC at `at`, or 0 if that is none. Besides those that
 * set a colour, GCC and grep write ESC [ K after each, and `tput sgr0` writes ESC ( B. */
static size_t code_size(const uint8_t *at, const uint8_t *end)
{
    if (end - at < 3)
        return 0;
    if (at[1] != '[')
        return at[1] == '(' && at[2] == 'B' ? 3 : 0;
    const uint8_t *last = at + 2;
    while (last < end && *last >= '0' && *last <= ';')
        last++;
    return last < end && (*last == 'm' || *last == 'K') ? (size_t)(last + 1 - at) : 0;
}

size_t rx_remove_colour_codes(void *text, size_t size)
{
    uint8_t *out = text;
    for (const uint8_t *at = text, *end = at + size; at < end;) {
        size_t skipped = *at == RX_ESC ? code_size(at, end) : 0;
        if (skipped == 0)
            *out++ = *at++;
        at += skipped;
    }
    return (size_t)(out - (uint8_t *)text);
}
