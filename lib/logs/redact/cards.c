#include "logs/redact/cards.h"

#include <strings.h>

enum { USUAL_CARD_DIGITS = 16 };

/* Returns the number of digits if they pass Luhn's check, and else 0. */
static size_t luhn_digits(span number)
{
    size_t count = 0;
    unsigned sum = 0;
    for (const char *at = number.end; at-- > number.start;) {
        if (!rx_is_digit(*at))
            continue;
        unsigned digit = rx_digit_value(*at) << count++ % 2;
        sum += digit / 10 + digit % 10;
    }
    return sum % 10 == 0 ? count : 0;
}

/* One number in ten passes the check by chance. So a card is no part of a longer number, nor the
 * number of a thing, as in blk_-4980916519894289629. One of a rare length touches no word at all.
 */
static bool is_card(span text, span number)
{
    size_t digits = luhn_digits(number);
    char before = byte_before(text, number.start);
    char second = (char)(before ? byte_before(text, number.start - 1) : '\0');
    char after = byte_at(text, number.end);
    bool is_unbroken = digits == span_size(number);
    bool is_in_number =
        rx_is_digit(after) || (is_unbroken && before == '.' && rx_is_digit(second)) ||
        (rx_is_hex_digit(before) && rx_is_hex_digit(after)) || (before == 'x' && second == '0');
    bool is_numbered = before == '_' || (before == '-' && second == '_');
    bool is_in_name = rx_is_word(before) || rx_is_word(after) || before == '-';
    bool follows_card =
        number.start - text.start >= 5 && strncasecmp(number.start - 5, "card_", 5) == 0;
    bool is_usual = !is_unbroken || digits == USUAL_CARD_DIGITS || digits == USUAL_CARD_DIGITS - 1;
    return digits > 0 && !is_in_number && (!is_numbered || follows_card) &&
           (is_usual || !is_in_name);
}

/* A fifth group may be another number, such as the security code. */
span rx_card_in(span text, span number)
{
    span four_groups = {number.start, number.start + strlen("4111 1111 1111 1111")};
    if (is_card(text, number))
        return number;
    return span_size(number) == strlen("4111 1111 1111 1111 123") && is_card(text, four_groups)
               ? four_groups
               : (span){0};
}
