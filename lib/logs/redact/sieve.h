/* Finds the next place worth a closer look, testing many places at a time.
 *
 * A test turns a window of text into words with a bit for each place. A word shifted right by n
 * then tells, at each place, what stands n bytes further on. */
#ifndef RX_LOGS_REDACT_SIEVE_H
#define RX_LOGS_REDACT_SIEVE_H

#include "support/simd/masks.h"

/* A test may look 16 bytes ahead, so only the first SIEVE_STEP places of a window count. */
enum { SIEVE_WINDOW = RX_MASK_BYTES, SIEVE_STEP = 48 };

typedef uint64_t sieve_test(const char *window);

/* The first place that passes, or `end`. The test sees NULs past the end. */
RX_SIMD_INLINE const char *sieve(const char *at, const char *end, sieve_test *test)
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
