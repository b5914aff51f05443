#include "support/decimal.h"

void rx_text_append_decimal(rx_text *text, uint64_t value)
{
    char *out = rx_text_reserve(text, RX_MAX_DECIMAL_DIGITS);
    if (out)
        rx_text_commit(text, rx_put_decimal(out, value));
}

/* clang-format off */
#define ONE_MORE(d) d "0" d "1" d "2" d "3" d "4" d "5" d "6" d "7" d "8" d "9"
#define TWO_MORE(d) ONE_MORE(d "0") ONE_MORE(d "1") ONE_MORE(d "2") ONE_MORE(d "3") \
    ONE_MORE(d "4") ONE_MORE(d "5") ONE_MORE(d "6") ONE_MORE(d "7") ONE_MORE(d "8") ONE_MORE(d "9")
#define THREE_MORE(d) TWO_MORE(d "0") TWO_MORE(d "1") TWO_MORE(d "2") TWO_MORE(d "3") \
    TWO_MORE(d "4") TWO_MORE(d "5") TWO_MORE(d "6") TWO_MORE(d "7") TWO_MORE(d "8") TWO_MORE(d "9")

const char rx_four_digits[] =
    THREE_MORE("0") THREE_MORE("1") THREE_MORE("2") THREE_MORE("3") THREE_MORE("4")
    THREE_MORE("5") THREE_MORE("6") THREE_MORE("7") THREE_MORE("8") THREE_MORE("9");
/* clang-format on */

char *rx_put_large_decimal(char *out, uint64_t value)
{
    uint32_t groups[RX_MAX_DECIMAL_DIGITS / 4];
    size_t count = 0;
    for (; value >= 10000; value /= 10000)
        groups[count++] = (uint32_t)(value % 10000);
    out = rx_put_small_decimal(out, value);
    while (count > 0)
        out = rx_put_four_digits(out, groups[--count]);
    return out;
}

void rx_odometer_turn(rx_odometer *self, uint64_t value)
{
    self->base = value - value % RX_ODOMETER_TURN;
    self->size = (size_t)(rx_put_decimal(self->leading, value / RX_ODOMETER_TURN) - self->leading);
}
