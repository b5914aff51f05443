#include "support/unicode.h"

#include "support/ascii.h"

#include <unistr.h>

enum { ESCAPE_BYTES = 6, HIGH_HALF = 0xD800, LOW_HALF = 0xDC00, HALF_BITS = 10 };

static bool read_unit(const char *at, const char *end, uint32_t *unit)
{
    if (end - at < ESCAPE_BYTES || at[0] != '\\' || at[1] != 'u')
        return false;
    *unit = 0;
    for (size_t i = 2; i < ESCAPE_BYTES; i++) {
        if (!rx_is_hex_digit(at[i]))
            return false;
        *unit = *unit * 16 + rx_digit_value(at[i]);
    }
    return true;
}

size_t rx_read_utf16_escape(const char *at, const char *end, uint32_t *code)
{
    uint32_t low = 0;
    if (!read_unit(at, end, code))
        return 0;
    if ((*code - HIGH_HALF) >> HALF_BITS != 0 || !read_unit(at + ESCAPE_BYTES, end, &low) ||
        (low - LOW_HALF) >> HALF_BITS != 0)
        return ESCAPE_BYTES;
    *code = 0x10000 + ((*code - HIGH_HALF) << HALF_BITS) + (low - LOW_HALF);
    return 2 * (size_t)ESCAPE_BYTES;
}

size_t rx_whole_characters(const char *text, size_t size)
{
    enum { INCOMPLETE = -2 };
    for (size_t back = 1; back < 4 && back <= size; back++) {
        ucs4_t character = 0;
        if (u8_mbtoucr(&character, (const uint8_t *)text + size - back, back) == INCOMPLETE)
            return size - back;
    }
    return size;
}
