/* How the backtracker moves through a text: by characters, by runs of a class, and to a string.
 * Each byte that is not part of a valid sequence is one character, U+FFFD. */
#ifndef RX_BACKTRACK_TEXT_H
#define RX_BACKTRACK_TEXT_H

#include "regex/bytecode.h"
#include "support/simd/masks.h"

#define RX_NO_PLACE UINT32_MAX

typedef struct rx_subject {
    const uint8_t *bytes;
    uint32_t size;
    bool is_plain; /* it is known to be ASCII without a newline, so a dot takes each byte */
} rx_subject;

static inline rx_subject rx_subject_of(const void *bytes, size_t size)
{
    return (rx_subject){bytes, (uint32_t)size, false};
}

bool rx_is_plain(rx_subject text);

/* The slow paths of the functions below, for what lies beyond ASCII. */
uint32_t rx_wide_character_in(const rx_class *class, rx_subject text, uint32_t at);
uint32_t rx_wide_character_start(rx_subject text, uint32_t at);

static inline unsigned rx_symbol_at(rx_subject text, uint32_t at)
{
    return at < text.size ? text.bytes[at] : RX_WAYS_AT_END;
}

static inline bool rx_starts_two_bytes(rx_subject text, uint32_t at)
{
    return text.bytes[at] >= 0xC2 && text.bytes[at] <= 0xDF && at + 1 < text.size &&
           (text.bytes[at + 1] & 0xC0) == 0x80;
}

/* The start of the character that has this byte. */
static inline uint32_t rx_character_start(rx_subject text, uint32_t at)
{
    return at < text.size && (text.bytes[at] & 0xC0) == 0x80 ? rx_wide_character_start(text, at)
                                                             : at;
}

/* The size of the character at a place, if there is one and it is in the class; else 0. */
static inline uint32_t rx_character_in(const rx_class *class, rx_subject text, uint32_t at)
{
    if (at >= text.size)
        return 0;
    uint8_t byte = text.bytes[at];
    uint8_t known = class->by_first_byte[byte];
    if (byte <= RX_LAST_ASCII || known == RX_OUTSIDE)
        return known;
    if (!rx_starts_two_bytes(text, at))
        return rx_wide_character_in(class, text, at);
    uint64_t members = class->two_byte_members[byte & 0x1F];
    return known == RX_INSIDE || (members >> (text.bytes[at + 1] & 0x3F) & 1) ? 2 : 0;
}

static inline bool rx_character_before_in(const rx_class *class, rx_subject text, uint32_t at)
{
    return at > 0 && rx_character_in(class, text, rx_character_start(text, at - 1)) > 0;
}

/* Passes the bytes that are RX_INSIDE, up to `limit` at most. */
static inline uint32_t rx_pass_bytes(const rx_class *class, const uint8_t *bytes, uint32_t at,
                                     uint32_t limit)
{
    if (class->stop_count == 0)
        return limit;
    for (; class->stop_count < RX_MANY_STOPS && at + RX_VECTOR_BYTES <= limit;
         at += RX_VECTOR_BYTES) {
        rx_vector some = rx_vector_load(bytes + at);
        uint64_t stops = rx_vector_bits(rx_vector_equal(some, class->stops[0]) |
                                        rx_vector_equal(some, class->stops[1]) |
                                        rx_vector_equal(some, class->stops[2]));
        if (stops != 0)
            return at + (uint32_t)__builtin_ctzll(stops);
    }
    while (at < limit && class->by_first_byte[bytes[at]] == RX_INSIDE)
        at++;
    return at;
}

/* Passes all the characters of a class. */
static inline uint32_t rx_pass_all(const rx_class *class, rx_subject text, uint32_t at)
{
    for (uint32_t size = 1; size > 0; at += size) {
        at = rx_pass_bytes(class, text.bytes, at, text.size);
        size = class->must_decode ? rx_character_in(class, text, at) : 0;
    }
    return at;
}

uint32_t rx_pass_many(const rx_class *class, rx_subject text, uint32_t at, uint32_t *count);

/* Passes at most `*count` characters of a class, and takes those that it passed off the count. */
static inline uint32_t rx_pass_some(const rx_class *class, rx_subject text, uint32_t at,
                                    uint32_t *count)
{
    if (text.is_plain && class->is_dot) {
        uint32_t size = RX_MIN(*count, text.size - at);
        *count -= size;
        return at + size;
    }
    if (*count > RX_VECTOR_BYTES && class->stop_count < RX_MANY_STOPS)
        return rx_pass_many(class, text, at, count);
    for (uint32_t size; *count > 0 && (size = rx_character_in(class, text, at)) > 0; --*count)
        at += size;
    return at;
}

static inline bool rx_string_is_at(const rx_operation *string, rx_subject text, uint32_t at)
{
    if (string->least > text.size - at)
        return false;
    for (uint32_t i = 0; i < string->least; i++)
        if (text.bytes[at + i] != string->string[i])
            return false;
    return true;
}

/* The first place from `at` on that has the first and the last byte of a string, or RX_NO_PLACE. If
 * `within` is not NULL, only its bytes may be passed; it must have few stops. `*searched`
 * becomes the place at which the search ended. */
uint32_t rx_seek_string(const rx_operation *string, const rx_class *within, rx_subject text,
                        uint32_t at, uint32_t *searched);

#endif
