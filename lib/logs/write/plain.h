/* Copies values that need no escape, which is nearly all. One step of 32 bytes both copies and
 * checks a short value; the slack of values and of the output makes that safe. */
#ifndef RX_LOGS_WRITE_PLAIN_H
#define RX_LOGS_WRITE_PLAIN_H

#include "logs/write/writer.h"

enum { RX_STEP = 32 };

/* A step's worth of each of these bytes. GCC builds a constant that it can see anew for every
 * value, which takes longer than the test itself. */
typedef struct rx_step_constants {
    _Alignas(RX_STEP) uint8_t fifteen[RX_STEP];
    uint8_t space[RX_STEP], comma[RX_STEP], semicolon[RX_STEP];
} rx_step_constants;

extern const rx_step_constants rx_steps_of;

/* Compilers split a memcpy of this size into narrower moves. */
RX_SIMD_INLINE void rx_copy_step(char *out, const char *text)
{
    typedef rx_vector unaligned __attribute__((aligned(1), may_alias));
    for (size_t at = 0; at < RX_STEP; at += RX_VECTOR_BYTES)
        *(unaligned *)(out + at) = *(const unaligned *)(text + at);
}

/* As rx_may_need_escape, in fewer steps where there is a look-up. */
RX_SIMD_INLINE rx_vector rx_is_unusual(rx_vector bytes)
{
#if RX_VECTOR_HAS_LOOK_UP
    /* A quote, a backslash and DEL differ in their low four bits. As signed numbers, the controls
     * and all above DEL are less than a space. */
    static const uint8_t by_low_bits[16] = {['"' & 15] = '"', ['\\' & 15] = '\\', [15] = 0x7F};
    typedef int8_t signed_vector __attribute__((vector_size(RX_VECTOR_BYTES)));
    return (rx_vector)(rx_vector_look_up(by_low_bits,
                                         bytes & rx_vector_load(rx_steps_of.fifteen)) == bytes) |
           (rx_vector)((signed_vector)bytes < (signed_vector)rx_vector_load(rx_steps_of.space));
#else
    return rx_may_need_escape(bytes);
#endif
}

/* Copies one step, and returns the mask of its bytes that may need an escape. */
RX_SIMD_INLINE uint64_t rx_copy_and_check(char *out, const char *text)
{
    uint64_t unusual = rx_bytes_passing(text, RX_STEP, rx_is_unusual);
    rx_copy_step(out, text);
    return unusual;
}

/* Copies a text of up to RX_BLANK_ROOM bytes. False if it is longer, or may need an escape. */
RX_SIMD_INLINE bool rx_copy_plain(char *out, const char *text, size_t size)
{
    if (__builtin_expect(size <= RX_STEP, 1))
        return (rx_copy_and_check(out, text) & ((UINT64_C(1) << size) - 1)) == 0;
    if (size > RX_BLANK_ROOM)
        return false;
    /* The last step ends where the text does, so no byte needs to be masked out. */
    const size_t last = size - RX_STEP;
    uint64_t unusual = rx_copy_and_check(out + last, text + last);
    for (size_t at = 0; at < last; at += RX_STEP)
        unusual |= rx_copy_and_check(out + at, text + at);
    return unusual == 0;
}

/* Whether a value stands between quotes of its own, as those of grok's QS do. Such a value seldom
 * has others, so the writers escape these two themselves and copy the rest as plain. */
static inline bool rx_is_in_quotes(const char *text, size_t size)
{
    enum { ADDED_BYTES = 4 }; /* at most, by the two escapes and the quotes of CSV */
    return text[0] == '"' && size - 2 <= RX_BLANK_ROOM - 2 - ADDED_BYTES && text[size - 1] == '"';
}

/* Copies a text with slack, which is usually short. */
RX_SIMD_INLINE char *rx_put_constant(char *out, const char *text, size_t size)
{
    rx_copy_step(out, text);
    if (__builtin_expect(size > RX_STEP, 0))
        for (size_t at = RX_STEP; at < size; at += RX_STEP)
            rx_copy_step(out + at, text + at);
    return out + size;
}

#endif
