/* Looks at 32 bytes of text at once. Each test gives a bit for each byte. */
#ifndef RELEX_TOOL_TEMPLATES_WINDOW_H
#define RELEX_TOOL_TEMPLATES_WINDOW_H

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "buffer.h"

enum { WINDOW_BYTES = 32 };

typedef unsigned char half_window __attribute__((vector_size(WINDOW_BYTES / 2)));

typedef struct window {
    half_window low, high;
} window;

static inline window load_window(const char *text)
{
    window bytes;
    memcpy(&bytes.low, text, sizeof bytes.low);
    memcpy(&bytes.high, text + sizeof bytes.low, sizeof bytes.high);
    return bytes;
}

static inline void store_window(char *out, window bytes)
{
    put_bytes(put_bytes(out, &bytes.low, sizeof bytes.low), &bytes.high, sizeof bytes.high);
}

static inline uint32_t top_bits(half_window bytes)
{
#ifdef __SSE2__
    return (uint32_t)_mm_movemask_epi8((__m128i)bytes);
#else
    uint32_t bits = 0;
    for (unsigned i = 0; i < sizeof bytes; i++)
        bits |= (uint32_t)(bytes[i] >> 7) << i;
    return bits;
#endif
}

static inline half_window in_range(half_window bytes, unsigned char first, unsigned char count)
{
    typedef signed char signed_half __attribute__((vector_size(sizeof bytes)));
    /* SSE2 compares signed bytes only, so the range is moved to begin at -128. */
    return (half_window)((signed_half)(bytes + (unsigned char)(0x80 - first)) <
                         (signed char)(count - 0x80));
}

static inline half_window in_a_name(half_window bytes)
{
    return in_range(bytes, '0', 10) | in_range(bytes | 0x20, 'a', 26) | (half_window)(bytes == '_');
}

static inline uint32_t name_bytes_in(window bytes)
{
    return top_bits(in_a_name(bytes.low)) | top_bits(in_a_name(bytes.high)) << 16;
}

/* Bytes of 0, and the first `digit_count` digits. */
static inline uint32_t nuls_and_digits_in(window bytes, unsigned char digit_count)
{
    return top_bits(in_range(bytes.low, '0', digit_count) | (half_window)(bytes.low == 0)) |
           top_bits(in_range(bytes.high, '0', digit_count) | (half_window)(bytes.high == 0)) << 16;
}

/* The index of the first bit, or WINDOW_BYTES. */
static inline uint32_t first_in(uint32_t bits)
{
    return (uint32_t)__builtin_ctzll(bits | UINT64_C(1) << WINDOW_BYTES);
}

#endif
