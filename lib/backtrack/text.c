#include "backtrack/text.h"

#include <unistr.h>

enum { REPLACEMENT_CHARACTER = 0xFFFD, MOST_CONTINUATIONS = 3 };

static uint32_t decode(rx_subject text, uint32_t at, ucs4_t *character)
{
    const uint8_t *bytes = text.bytes + at;
    if (bytes[0] >= 0xC2 && bytes[0] < 0xE0 && at + 1 < text.size && (bytes[1] & 0xC0) == 0x80) {
        *character = (bytes[0] & 0x1FU) << 6 | (bytes[1] & 0x3FU);
        return 2;
    }
    int size = u8_mbtoucr(character, bytes, text.size - at);
    if (size < 0)
        *character = REPLACEMENT_CHARACTER;
    return size < 0 ? 1 : (uint32_t)size;
}

uint32_t rx_wide_character_size(rx_subject text, uint32_t at)
{
    return decode(text, at, &(ucs4_t){0});
}

uint32_t rx_wide_character_in(const rx_class *class, rx_subject text, uint32_t at)
{
    uint8_t known = class->by_first_byte[text.bytes[at]];
    if (known == RX_OUTSIDE)
        return 0;
    ucs4_t character;
    uint32_t size = decode(text, at, &character);
    if (known == RX_INSIDE)
        return size;
    const rx_range *range = class->ranges;
    for (uint32_t count = class->range_count; count > 1; count -= count / 2)
        range += range[count / 2].first <= character ? count / 2 : 0;
    return character >= range->first && character <= range->last ? size : 0;
}

uint32_t rx_wide_character_start(rx_subject text, uint32_t at)
{
    for (uint32_t back = 1; back <= RX_MIN(at, MOST_CONTINUATIONS); back++)
        if ((text.bytes[at - back] & 0xC0) != 0x80)
            return rx_wide_character_size(text, at - back) > back ? at - back : at;
    return at;
}

/* Within ASCII, bytes are characters, so they need not be counted one by one. */
uint32_t rx_pass_many(const rx_class *class, rx_subject text, uint32_t at, uint32_t *count)
{
    uint32_t limit = at + RX_MIN(*count, text.size - at);
    uint32_t end = rx_pass_bytes(class, text.bytes, at, limit);
    uint32_t from = at;
    while (at + RX_VECTOR_BYTES <= end &&
           rx_vector_bits(rx_vector_in_range(rx_vector_load(text.bytes + at), 0x80, 0xFF)) == 0)
        at += RX_VECTOR_BYTES;
    while (at < end && text.bytes[at] <= RX_LAST_ASCII)
        at++;
    uint32_t left = *count - (at - from);
    for (uint32_t size; left > 0 && (size = rx_character_in(class, text, at)) > 0; left--)
        at += size;
    *count = left;
    return at;
}

uint32_t rx_seek_string(const rx_operation *string, const rx_class *within, rx_subject text,
                        uint32_t at, uint32_t *searched)
{
    const uint32_t span = string->least - 1;
    const uint8_t first = string->string[0];
    const uint8_t last = string->string[span];
    const bool may_stop = within && within->stop_count > 0;
    for (; at + span + RX_VECTOR_BYTES <= text.size; at += RX_VECTOR_BYTES) {
        rx_vector some = rx_vector_load(text.bytes + at);
        rx_vector found = rx_vector_equal(some, first) &
                          rx_vector_equal(rx_vector_load(text.bytes + at + span), last);
        if (may_stop)
            found |= rx_vector_equal(some, within->stops[0]) |
                     rx_vector_equal(some, within->stops[1]) |
                     rx_vector_equal(some, within->stops[2]);
        if (rx_vector_bits(found) != 0) {
            at += (uint32_t)__builtin_ctzll(rx_vector_bits(found));
            break;
        }
    }
    for (; at + span < text.size; at++) {
        if (text.bytes[at] == first && text.bytes[at + span] == last)
            return *searched = at;
        if (may_stop && within->by_first_byte[text.bytes[at]] != RX_INSIDE)
            break;
    }
    *searched = at;
    return RX_NO_PLACE;
}
