#include "json/numbers.h"

static const char *skip_digits(const char *at, const char *end)
{
    while (at < end && *at >= '0' && *at <= '9')
        at++;
    return at;
}

static char *put_int(char *out, const char *text, size_t size)
{
    enum { SURELY_FITS = 18 }; /* digits */
    if (size > 0 && size <= SURELY_FITS && *text != '0' &&
        skip_digits(text, text + size) == text + size)
        return put_bytes(out, text, size);
    int64_t value = 0;
    if (relex_parse_int(text, size, 10, &value) != RELEX_OK)
        return NULL;
    return value < 0 ? put_decimal(PUT_LITERAL(out, "-"), -(uint64_t)value)
                     : put_decimal(out, (uint64_t)value);
}

/* The digits stay as written. Only what JSON forbids changes, as in +1.5, 01.5, .5 and 5. */
static char *put_float(char *out, const char *text, size_t size)
{
    enum { SURELY_FINITE = 300 }; /* digits, without an exponent */
    const char *end = text + size;
    const char *whole = text + (size > 0 && (*text == '+' || *text == '-'));
    const char *point = skip_digits(whole, end);
    const char *fraction = point + (point < end && *point == '.');
    const char *exponent = skip_digits(fraction, end);
    if (point == whole && exponent == fraction)
        return NULL;
    if (exponent < end && *exponent != 'e' && *exponent != 'E')
        return NULL;
    double value = 0;
    if ((exponent < end || size > SURELY_FINITE) &&
        relex_parse_float(text, size, &value) != RELEX_OK)
        return NULL;

    if (*text == '-')
        out = PUT_LITERAL(out, "-");
    while (whole < point && *whole == '0')
        whole++;
    out = whole < point ? put_bytes(out, whole, (size_t)(point - whole)) : PUT_LITERAL(out, "0");
    const char *rest = exponent > fraction ? point : exponent;
    return put_bytes(out, rest, (size_t)(end - rest));
}

char *put_json_number(char *out, relex_field_type type, const char *text, size_t size)
{
    return type == RELEX_FIELD_INT ? put_int(out, text, size) : put_float(out, text, size);
}
