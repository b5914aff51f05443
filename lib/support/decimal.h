/* Quick writers of whole numbers, into room that rx_text_reserve gave. */
#ifndef RX_SUPPORT_DECIMAL_H
#define RX_SUPPORT_DECIMAL_H

#include "support/text.h"

#include <endian.h>
#include <stdint.h>

enum { RX_MAX_DECIMAL_DIGITS = 20 };

void rx_text_append_decimal(rx_text *text, uint64_t value);

/* "0000", "0001" and so on to "9999", end to end. */
extern const char rx_four_digits[];

static inline char *rx_put_four_digits(char *out, uint64_t value)
{
    return rx_put_bytes(out, rx_four_digits + 4 * value, 4);
}

/* Has no branch on the number of digits below 10,000, where token sizes and columns vary. */
static inline char *rx_put_small_decimal(char *out, uint64_t value)
{
    uint32_t digits = 0;
    memcpy(&digits, rx_four_digits + 4 * value, sizeof digits);
    digits = le32toh(digits);
    unsigned zeros = (unsigned)__builtin_ctz((digits & 0x0F0F0F) | 1U << 24) / 8;
    digits = htole32(digits >> 8 * zeros);
    return rx_put_bytes(out, &digits, sizeof digits) - zeros;
}

char *rx_put_large_decimal(char *out, uint64_t value);

static inline char *rx_put_decimal(char *out, uint64_t value)
{
    return value < 10000 ? rx_put_small_decimal(out, value) : rx_put_large_decimal(out, value);
}

enum { RX_ODOMETER_TURN = 10000 };

/* Puts numbers that creep upwards, such as offsets, by remembering all but their last digits. */
typedef struct rx_odometer {
    uint64_t base; /* a multiple of RX_ODOMETER_TURN, whose other digits are in `leading` */
    size_t size;
    char leading[16];
} rx_odometer;

void rx_odometer_turn(rx_odometer *self, uint64_t value);

static inline char *rx_put_odometer(char *out, rx_odometer *self, uint64_t value)
{
    if (value < RX_ODOMETER_TURN)
        return rx_put_small_decimal(out, value);
    if (value - self->base >= RX_ODOMETER_TURN)
        rx_odometer_turn(self, value);
    memcpy(out, self->leading, sizeof self->leading);
    return rx_put_four_digits(out + self->size, value - self->base);
}

#endif
