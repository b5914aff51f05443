/* Turns any bytes into valid UTF-8 with no control character (C0, DEL or C1) in it. */
#ifndef RELEX_TOOL_ESCAPE_H
#define RELEX_TOOL_ESCAPE_H

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "buffer.h"

typedef enum escape_style {
    ESCAPE_JSON,    /* the inside of a JSON string; an invalid byte becomes U+FFFD */
    ESCAPE_TSV,     /* \t, \n, \r, \\ and \xNN, from which the bytes can be had back */
    ESCAPE_QUOTED,  /* the same, and \" */
    ESCAPE_MESSAGE, /* for people: a backslash stays as it is */
    ESCAPE_LINES,   /* the same, and so do tabs and line ends */
    ESCAPE_CSV      /* the same, and so does any CR; a quote is doubled */
} escape_style;

/* The most that one byte can become. */
enum { ESCAPE_GROWTH = 6 };

enum { ESCAPE_BLOCK = 16 };

/* Chooses the code for the processor. To be called before any thread starts. */
void escape_prepare(void);

/* What that chose: the processor has what it takes, and RELEX_CPU does not ask for less. */
extern bool escape_uses_avx512;

/* A bit for each byte of a block that some style may change. */
static inline uint32_t unusual_bytes(const char *text)
{
    typedef unsigned char block __attribute__((vector_size(ESCAPE_BLOCK)));
    typedef signed char signed_block __attribute__((vector_size(ESCAPE_BLOCK)));
    block bytes;
    memcpy(&bytes, text, sizeof bytes);
    /* One more makes DEL and all above it negative, but for 0xFF, which becomes 0. */
    block unusual = (block)(((signed_block)(bytes + 1) <= ' ') | (bytes == '"') | (bytes == '\\'));
#ifdef __SSE2__
    return (uint32_t)_mm_movemask_epi8((__m128i)unusual);
#else
    const uint64_t tops = UINT64_C(0x8080808080808080);
    const uint64_t gather = UINT64_C(0x0002040810204081);
    uint64_t halves[2];
    memcpy(halves, &unusual, sizeof halves);
    return (uint32_t)((le64toh(halves[0]) & tops) * gather >> 56 |
                      (le64toh(halves[1]) & tops) * gather >> 56 << 8);
#endif
}

/* The same for `width` bytes, which are up to four blocks. */
static inline uint64_t unusual_bytes_of_blocks(const char *text, size_t width)
{
    uint64_t unusual = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < width; at += ESCAPE_BLOCK)
        unusual |= (uint64_t)unusual_bytes(text + at) << at;
    return unusual;
}

/* The index of the first of them in a block, or ESCAPE_BLOCK. */
static inline size_t first_unusual_byte(const char *text)
{
    return (size_t)__builtin_ctz(unusual_bytes(text) | 1U << ESCAPE_BLOCK);
}

char *put_escaped_in_general(char *out, escape_style style, const char *text, size_t size,
                             const char *readable_end);

/* Needs room for ESCAPE_GROWTH times `size`. It reads whole blocks, past the text but never past
 * `readable_end`, so a plain text of up to `width` bytes is copied without a call. */
__attribute__((always_inline)) static inline char *put_escaped_by(size_t width, char *out,
                                                                  escape_style style,
                                                                  const char *text, size_t size,
                                                                  const char *readable_end)
{
    if (readable_end - text < (ptrdiff_t)width ||
        (size_t)__builtin_ctzll(unusual_bytes_of_blocks(text, width) | UINT64_C(1) << width) < size)
        return put_escaped_in_general(out, style, text, size, readable_end);
    memcpy(out, text, width);
    return out + size;
}

/* Most tokens fit one block. */
static inline char *put_escaped(char *out, escape_style style, const char *text, size_t size,
                                const char *readable_end)
{
    return put_escaped_by(ESCAPE_BLOCK, out, style, text, size, readable_end);
}

void buffer_add_escaped(buffer *self, escape_style style, const char *text, size_t size);

/* Adds `before`, the escaped text and `after`. */
void buffer_add_between(buffer *self, const char *before, escape_style style, const char *text,
                        const char *after);

/* Whether ESCAPE_JSON has yet replaced an invalid byte, on any thread. */
bool escape_has_lost_bytes(void);

/* The size of the longest prefix that does not end inside a UTF-8 character. */
size_t whole_characters(const char *text, size_t size);

#endif
