/* The sieves, written once for all instruction sets. The file that includes this names the result.
 *
 * A test turns a window of text into words with a bit for each place. A word shifted right by n
 * then tells, at each place, what stands n bytes further on. */
#include "logs/redact/sieve/sieve.h"
#include "support/array.h"
#include "support/simd/masks.h"

/* A test that looks 16 bytes ahead has a step of 48: only so many places of its window count. */
enum { WINDOW = RX_MASK_BYTES, SHORT_STEP = WINDOW - 16 };

typedef uint64_t sieve_test(const char *window);

/* The first place that passes, or `end`. The test sees NULs past the end. */
RX_SIMD_INLINE const char *sieve(const char *at, const char *end, sieve_test *test, size_t step)
{
    for (; end - at >= WINDOW; at += step) {
        uint64_t passed = test(at) << (WINDOW - step);
        if (passed)
            return at + ((size_t)__builtin_ctzll(passed) - (WINDOW - step));
    }
    char padded[WINDOW + SHORT_STEP] = {0};
    size_t left = (size_t)(end - at);
    memcpy(padded, at, left);
    uint64_t passed = test(padded) << (WINDOW - SHORT_STEP) >> (WINDOW - SHORT_STEP) |
                      test(padded + SHORT_STEP) << SHORT_STEP;
    return at + RX_MIN(rx_mask_first(passed, WINDOW), left);
}

/* The places that have two more of `places` after them, each an octet further on. */
RX_SIMD_INLINE uint64_t three_in_a_row(uint64_t places)
{
    uint64_t two = places & (places >> 2 | places >> 3 | places >> 4);
    return places & (two >> 2 | two >> 3 | two >> 4);
}

RX_SIMD_INLINE uint64_t quad_separators(const char *window)
{
    uint64_t before_digit = rx_bytes_in_range(window, '0', '9') >> 1;
    return three_in_a_row(rx_bytes_equal(window, '.') & before_digit) |
           three_in_a_row(rx_bytes_equal(window, '-') & before_digit);
}

/* The places that have four more of `places` after them, each a pair further on. */
RX_SIMD_INLINE uint64_t five_in_a_row(uint64_t places)
{
    uint64_t two = places & places >> 3;
    return two & two >> 6 & places >> 12;
}

/* The same where a group may also be one digit. */
RX_SIMD_INLINE uint64_t five_close_in_a_row(uint64_t places)
{
    uint64_t more = places;
    for (int i = 0; i < 4; i++)
        more = places & (more >> 2 | more >> 3);
    return more;
}

RX_SIMD_INLINE uint64_t mac_separators(const char *window)
{
    uint64_t colons = rx_bytes_equal(window, ':');
    uint64_t dashes = rx_bytes_equal(window, '-');
    uint64_t dots = rx_bytes_equal(window, '.');
    uint64_t other = rx_bytes_in_range(window, 'g', 'z') | dots;
    return five_close_in_a_row(colons) | five_in_a_row(dashes) |
           (dots & dots >> 5 & ~(other >> 1 | other >> 2 | other >> 3 | other >> 4));
}

RX_SIMD_INLINE uint64_t uuid_dashes(const char *window)
{
    uint64_t dashes = rx_bytes_equal(window, '-');
    return dashes & dashes >> 5 & dashes >> 10 & dashes >> 15;
}

/* The places that have one of `places` at most a group further on. */
RX_SIMD_INLINE uint64_t close_before(uint64_t places)
{
    uint64_t two = places >> 2 | places >> 3;
    return two | two >> 2;
}

/* Every address has "::", or four colons close together. A time of day has too few. */
RX_SIMD_INLINE uint64_t colons(const char *window)
{
    uint64_t one = rx_bytes_equal(window, ':');
    uint64_t three = one & close_before(one & close_before(one));
    return one & (one >> 1 | close_before(three));
}

/* All but BEL to CR, and ESC. */
RX_SIMD_INLINE uint64_t odd_controls(const char *window)
{
    return rx_bytes_in_range(window, 0, 0x1f) & ~rx_bytes_in_range(window, '\a', '\r') &
           ~rx_bytes_equal(window, 0x1b);
}

RX_SIMD_INLINE uint64_t escape_openings(const char *window)
{
    return rx_bytes_in_range(window, '%', '&') | rx_bytes_equal(window, '#') |
           rx_bytes_equal(window, '\\') | rx_bytes_equal(window, '^') |
           rx_bytes_equal(window, 0x1b);
}

#define DEFINE_SIEVE(test, step)                                                                   \
    RX_SIMD static const char *next_##test(const char *at, const char *end)                        \
    {                                                                                              \
        return sieve(at, end, test, step);                                                         \
    }

DEFINE_SIEVE(quad_separators, SHORT_STEP)
DEFINE_SIEVE(mac_separators, SHORT_STEP)
DEFINE_SIEVE(uuid_dashes, SHORT_STEP)
DEFINE_SIEVE(colons, SHORT_STEP)
DEFINE_SIEVE(odd_controls, WINDOW)
DEFINE_SIEVE(escape_openings, WINDOW)

const sieves SIEVES = {next_quad_separators, next_mac_separators, next_uuid_dashes,
                       next_colons,          next_odd_controls,   next_escape_openings};
