#include "logs/records/types.h"

#include "support/ascii.h"
#include "support/decimal.h"

#include <strings.h>

static const char *skip_digits(const char *at, const char *end)
{
    while (at < end && rx_is_digit(*at))
        at++;
    return at;
}

static bool check_int(rx_block *block, rx_value *value)
{
    enum { SURELY_FITS = 18 }; /* digits */
    const char *end = value->text + value->size;
    if (value->size > 0 && value->size <= SURELY_FITS && *value->text != '0' &&
        skip_digits(value->text, end) == end)
        return true;
    int64_t number = 0;
    if (relex_parse_int(value->text, value->size, 10, &number) != RELEX_OK)
        return false;
    char text[2 * RX_MAX_DECIMAL_DIGITS] = "-";
    end = rx_put_decimal(text + (number < 0), number < 0 ? -(uint64_t)number : (uint64_t)number);
    *value = rx_block_copy(block, text, (size_t)(end - text), RX_INT);
    return true;
}

/* The digits stay as written. Only what JSON forbids changes, as in +1.5, 01.5, .5 and 5. */
static bool check_float(rx_block *block, rx_value *value)
{
    enum { SURELY_FINITE = 300 }; /* digits, without an exponent */
    const char *text = value->text;
    const char *end = text + value->size;
    const char *whole = text + (text < end && (*text == '+' || *text == '-'));
    const char *point = skip_digits(whole, end);
    const char *fraction = point + (point < end && *point == '.');
    const char *exponent = skip_digits(fraction, end);
    if ((point == whole && exponent == fraction) ||
        (exponent < end && *exponent != 'e' && *exponent != 'E'))
        return false;
    double number = 0;
    if ((exponent < end || value->size > SURELY_FINITE) &&
        relex_parse_float(text, value->size, &number) != RELEX_OK)
        return false;

    const char *first = whole;
    while (point - first > 1 && *first == '0')
        first++;
    const char *rest = exponent > fraction ? point : exponent;
    if (*text != '+' && first == whole && whole < point && rest == point)
        return true;
    char *start = rx_block_alloc(block, value->size + 1);
    if (!start)
        return false;
    char *out = *text == '-' ? RX_PUT_LITERAL(start, "-") : start;
    out = first < point ? rx_put_bytes(out, first, (size_t)(point - first))
                        : RX_PUT_LITERAL(out, "0");
    out = rx_put_bytes(out, rest, (size_t)(end - rest));
    *value = (rx_value){{start}, (uint32_t)(out - start), RX_FLOAT};
    return true;
}

static bool check_boolean(rx_block *block, rx_value *value)
{
    const char *word = value->size == strlen("true") ? "true" : "false";
    if (value->size != strlen(word) || strncasecmp(value->text, word, value->size) != 0)
        return false;
    *value = rx_block_copy(block, word, value->size, RX_BOOLEAN);
    return true;
}

void rx_check_type_in_general(rx_block *block, rx_value *value)
{
    bool fits = value->type == RX_INT       ? check_int(block, value)
                : value->type == RX_FLOAT   ? check_float(block, value)
                : value->type == RX_BOOLEAN ? check_boolean(block, value)
                                            : true;
    if (!fits)
        value->type = RX_STRING;
}
