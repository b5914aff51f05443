#include "backtrack/text.h"

#include <unistr.h>

enum { REPLACEMENT_CHARACTER = 0xFFFD, MOST_CONTINUATIONS = 3 };

static uint32_t decode(rx_subject text, uint32_t at, ucs4_t *character)
{
    int size = u8_mbtoucr(character, text.bytes + at, text.size - at);
    if (size < 0)
        *character = REPLACEMENT_CHARACTER;
    return size < 0 ? 1 : (uint32_t)size;
}

uint32_t rx_wide_character_in(const rx_class *class, rx_subject text, uint32_t at)
{
    uint8_t known = class->by_first_byte[text.bytes[at]];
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
            return (back == 1 && rx_starts_two_bytes(text, at - 1)) ||
                           decode(text, at - back, &(ucs4_t){0}) > back
                       ? at - back
                       : at;
    return at;
}

static uint64_t bytes_between(rx_vector some, uint8_t first, uint8_t last)
{
    return rx_vector_bits(rx_vector_in_range(some, first, last));
}

bool rx_is_plain(rx_subject text)
{
    uint32_t at = 0;
    for (; at + RX_VECTOR_BYTES <= text.size; at += RX_VECTOR_BYTES) {
        rx_vector some = rx_vector_load(text.bytes + at);
        if (rx_vector_bits(rx_vector_in_range(some, 0x80, 0xFF) | rx_vector_equal(some, '\n')) != 0)
            return false;
    }
    while (at < text.size && text.bytes[at] <= RX_LAST_ASCII && text.bytes[at] != '\n')
        at++;
    return at == text.size;
}

/* If a vector holds only characters of the usual scripts, returns the bytes of those that are
 * whole, and takes them off the count. Otherwise it returns 0. */
static uint32_t count_characters(rx_vector some, uint32_t *count)
{
    const uint64_t all = UINT64_MAX >> (64 - RX_VECTOR_BYTES);
    uint64_t ascii = bytes_between(some, 0, RX_LAST_ASCII);
    if (ascii == all) {
        *count -= RX_VECTOR_BYTES;
        return RX_VECTOR_BYTES;
    }
    uint64_t of_two = bytes_between(some, 0xC2, 0xDF);
    uint64_t of_three = bytes_between(some, 0xE1, 0xEC);
    uint64_t starts = ascii | of_two | of_three;
    uint64_t continuations = ((of_two | of_three) << 1 | of_three << 2) & all;
    if (continuations != bytes_between(some, 0x80, 0xBF) || (starts | continuations) != all)
        return 0;
    *count -= (uint32_t)__builtin_popcountll(starts) - 1;
    return 63 - (uint32_t)__builtin_clzll(starts);
}

uint32_t rx_pass_many(const rx_class *class, rx_subject text, uint32_t at, uint32_t *count)
{
    uint32_t left = *count;
    while (left >= RX_VECTOR_BYTES && at + RX_VECTOR_BYTES <= text.size &&
           rx_pass_bytes(class, text.bytes, at, at + RX_VECTOR_BYTES) == at + RX_VECTOR_BYTES) {
        uint32_t size = count_characters(rx_vector_load(text.bytes + at), &left);
        if (size == 0)
            break;
        at += size;
    }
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
