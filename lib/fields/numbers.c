/* The values of numeric tokens. The text is not terminated, and the locale plays no part. */
#include "relex/relex.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_BASE = 36, SHORT_NUMBER_BYTES = 128 };

/* LARGEST_BASE if the byte is a digit in no base. */
static unsigned digit_value(char byte)
{
    if (byte >= '0' && byte <= '9')
        return (unsigned)(byte - '0');
    int lower = byte | ('a' - 'A');
    return lower >= 'a' && lower <= 'z' ? (unsigned)(lower - 'a' + 10) : LARGEST_BASE;
}

static size_t sign_size(const char *text, size_t size)
{
    return size > 0 && (text[0] == '-' || text[0] == '+');
}

/* The base that the start of the digits implies in C. */
static unsigned implied_base(const char *digits, size_t size)
{
    if (size < 2 || digits[0] != '0')
        return 10;
    if (digits[1] == 'x' || digits[1] == 'X')
        return 16;
    return digits[1] == 'b' || digits[1] == 'B' ? 2 : 8;
}

/* Reads one or more digits. Past `most`, it still checks the rest, since bad text is no overflow.
 */
static relex_status read_magnitude(const char *digits, size_t size, unsigned base, uint64_t most,
                                   uint64_t *magnitude)
{
    relex_status status = size > 0 ? RELEX_OK : RELEX_ERROR_NOT_A_NUMBER;
    uint64_t sum = 0;
    for (size_t i = 0; i < size; i++) {
        unsigned digit = digit_value(digits[i]);
        if (digit >= base)
            return RELEX_ERROR_NOT_A_NUMBER;
        if (__builtin_mul_overflow(sum, base, &sum) || __builtin_add_overflow(sum, digit, &sum) ||
            sum > most) {
            sum = most;
            status = RELEX_ERROR_OVERFLOW;
        }
    }
    *magnitude = sum;
    return status;
}

relex_status relex_parse_int(const char *text, size_t size, int base, int64_t *value)
{
    *value = 0;
    if (base < 0 || base == 1 || base > LARGEST_BASE)
        return RELEX_ERROR_USAGE;
    if (size == 0)
        return RELEX_ERROR_NOT_A_NUMBER;

    bool negative = text[0] == '-';
    size_t at = sign_size(text, size);
    unsigned implied = implied_base(text + at, size - at);
    unsigned radix = base == 0 ? implied : (unsigned)base;
    if (radix == implied && (radix == 16 || radix == 2))
        at += 2;

    uint64_t magnitude = 0;
    relex_status status =
        read_magnitude(text + at, size - at, radix, (uint64_t)INT64_MAX + negative, &magnitude);
    *value = negative && magnitude > 0 ? -(int64_t)(magnitude - 1) - 1 : (int64_t)magnitude;
    return status;
}

static relex_status read_terminated_float(const char *text, size_t size, double *value)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return RELEX_ERROR_MEMORY;
    char *end = NULL;
    double number = strtod_l(text, &end, plain);
    freelocale(plain);
    if (end != text + size)
        return RELEX_ERROR_NOT_A_NUMBER;
    *value = isinf(number) ? copysign(DBL_MAX, number) : number;
    return isinf(number) ? RELEX_ERROR_OVERFLOW : RELEX_OK;
}

relex_status relex_parse_float(const char *text, size_t size, double *value)
{
    *value = 0;
    /* strtod would also take leading blanks, "inf" and "nan". */
    size_t at = sign_size(text, size);
    if (at == size || (text[at] != '.' && digit_value(text[at]) >= 10))
        return RELEX_ERROR_NOT_A_NUMBER;

    char short_copy[SHORT_NUMBER_BYTES];
    char *copy = size < sizeof short_copy ? short_copy : malloc(size + 1);
    if (!copy)
        return RELEX_ERROR_MEMORY;
    memcpy(copy, text, size);
    copy[size] = '\0';
    relex_status status = read_terminated_float(copy, size, value);
    if (copy != short_copy)
        free(copy);
    return status;
}
