/* Finds the next place worth a closer look, testing sixteen places at a time. */
#ifndef RELEX_TOOL_REDACT_SIEVE_H
#define RELEX_TOOL_REDACT_SIEVE_H

#include <endian.h>
#include <stdint.h>
#include <string.h>

enum { SIEVE_WIDTH = 16, SIEVE_REACH = 2 * SIEVE_WIDTH };

typedef unsigned char sieve_bytes __attribute__((vector_size(SIEVE_WIDTH)));

/* Not zero for each of the places from `at` on that passes. It may read SIEVE_REACH bytes. */
typedef sieve_bytes sieve_test(const char *at);

static inline sieve_bytes bytes_between(const char *at, unsigned char low, unsigned char high)
{
    sieve_bytes bytes;
    memcpy(&bytes, at, sizeof bytes);
    return (sieve_bytes)(bytes - low <= (unsigned char)(high - low));
}

static inline sieve_bytes bytes_equal(const char *at, unsigned char wanted)
{
    sieve_bytes bytes;
    memcpy(&bytes, at, sizeof bytes);
    return (sieve_bytes)(bytes == wanted);
}

/* SIEVE_WIDTH if none has passed. */
static inline size_t first_passed(sieve_bytes passed)
{
    uint64_t halves[2];
    memcpy(halves, &passed, sizeof halves);
    if (__builtin_expect((halves[0] | halves[1]) == 0, 1))
        return SIEVE_WIDTH;
    size_t half = halves[0] == 0;
    return 8 * half + (size_t)__builtin_ctzll(le64toh(half ? halves[1] : halves[0])) / 8;
}

/* The first place that passes, or `end`. The test sees NULs past the end. */
__attribute__((always_inline)) static inline const char *sieve(const char *at, const char *end,
                                                               sieve_test *test)
{
    for (; end - at >= SIEVE_REACH; at += SIEVE_WIDTH) {
        size_t place = first_passed(test(at));
        if (place < SIEVE_WIDTH)
            return at + place;
    }
    char padded[SIEVE_REACH + SIEVE_WIDTH] = {0};
    size_t left = (size_t)(end - at);
    memcpy(padded, at, left);
    size_t place = first_passed(test(padded));
    if (place == SIEVE_WIDTH)
        place += first_passed(test(padded + SIEVE_WIDTH));
    return place < left ? at + place : end;
}

#endif
