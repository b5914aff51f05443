/* Finds the next place worth a closer look, testing many places at a time.
 *
 * A test turns a window of text into words with a bit for each place. A word shifted right by n
 * then tells, at each place, what stands n bytes further on. */
#ifndef RELEX_TOOL_REDACT_SIEVE_H
#define RELEX_TOOL_REDACT_SIEVE_H

#include <endian.h>
#include <stdint.h>
#include <string.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#define ALWAYS_INLINE __attribute__((always_inline)) static inline

/* A test may look 16 bytes ahead, so only the first SIEVE_STEP places of a window count. */
enum { SIEVE_WINDOW = 64, SIEVE_STEP = 48 };

typedef unsigned char sieve_bytes __attribute__((vector_size(16)));
typedef uint64_t sieve_test(const char *window);

/* The top bit of each byte. */
ALWAYS_INLINE uint64_t top_bits(sieve_bytes bytes)
{
#ifdef __SSE2__
    return (unsigned)_mm_movemask_epi8((__m128i)bytes);
#else
    uint64_t halves[2];
    memcpy(halves, &bytes, sizeof halves);
    for (size_t i = 0; i < 2; i++)
        halves[i] = (le64toh(halves[i]) & 0x8080808080808080) * 0x0002040810204081 >> 56;
    return halves[0] | halves[1] << 8;
#endif
}

ALWAYS_INLINE sieve_bytes bytes_at(const char *at)
{
    sieve_bytes bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

/* The places of a window whose bytes are in a class, which compares sixteen at once. */
ALWAYS_INLINE uint64_t places_in(const char *window, sieve_bytes (*class)(sieve_bytes))
{
    return top_bits(class(bytes_at(window))) | top_bits(class(bytes_at(window + 16))) << 16 |
           top_bits(class(bytes_at(window + 32))) << 32;
}

/* The places of one byte, with those that are looked ahead at. */
ALWAYS_INLINE uint64_t places_of(const char *window, unsigned char byte)
{
    return top_bits((sieve_bytes)(bytes_at(window) == byte)) |
           top_bits((sieve_bytes)(bytes_at(window + 16) == byte)) << 16 |
           top_bits((sieve_bytes)(bytes_at(window + 32) == byte)) << 32 |
           top_bits((sieve_bytes)(bytes_at(window + 48) == byte)) << 48;
}

/* The first place that passes, or `end`. The test sees NULs past the end. */
ALWAYS_INLINE const char *sieve(const char *at, const char *end, sieve_test *test)
{
    const uint64_t counted = (UINT64_C(1) << SIEVE_STEP) - 1;
    for (; end - at >= SIEVE_WINDOW; at += SIEVE_STEP) {
        uint64_t passed = test(at) & counted;
        if (passed)
            return at + __builtin_ctzll(passed);
    }
    char padded[SIEVE_WINDOW + SIEVE_STEP] = {0};
    size_t left = (size_t)(end - at);
    memcpy(padded, at, left);
    uint64_t passed = (test(padded) & counted) | test(padded + SIEVE_STEP) << SIEVE_STEP;
    size_t place = passed ? (size_t)__builtin_ctzll(passed) : left;
    return place < left ? at + place : end;
}

#endif
