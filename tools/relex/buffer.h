/* A growing run of bytes, and the quick writers that the formats are made of.
 *
 * A hot loop reserves room for a whole record, moves a bare pointer through the put_ functions and
 * hands it back with buffer_end_at. Those functions store whole words, so they may scribble up to
 * BUFFER_SLACK bytes past their result; every reservation includes that much. */
#ifndef RELEX_TOOL_BUFFER_H
#define RELEX_TOOL_BUFFER_H

#include <endian.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

enum { BUFFER_SLACK = 64, SHORT_PIECE = 32, MAX_DECIMAL_DIGITS = 20 };

/* All zeros is an empty buffer. */
typedef struct buffer {
    char *bytes;
    size_t size, capacity;
} buffer;

void buffer_grow(buffer *self, size_t more);
void buffer_free(buffer *self);
void buffer_add(buffer *self, const void *bytes, size_t size);
void buffer_add_string(buffer *self, const char *text);
void buffer_add_decimal(buffer *self, uint64_t value);
PRINTF_LIKE(2, 3) void buffer_printf(buffer *self, const char *format, ...);

/* The contents, terminated. */
const char *buffer_string(buffer *self);

/* Returns the end of the contents, with room for `more` bytes after it. */
static inline char *buffer_reserve(buffer *self, size_t more)
{
    if (!self->bytes || self->capacity - self->size < more + BUFFER_SLACK)
        buffer_grow(self, more + BUFFER_SLACK);
    return self->bytes + self->size;
}

/* How far the contents may grow without another reservation. */
static inline const char *buffer_limit(const buffer *self)
{
    return self->bytes + self->capacity - BUFFER_SLACK;
}

static inline void buffer_end_at(buffer *self, const char *end)
{
    self->size = (size_t)(end - self->bytes);
}

static inline char *put_bytes(char *out, const void *bytes, size_t size)
{
    memcpy(out, bytes, size);
    return out + size;
}

#define PUT_LITERAL(out, literal) put_bytes(out, "" literal, sizeof(literal) - 1)

/* Copies a buffer that has been added to. A short one takes a single move of fixed size. */
static inline char *put_buffer(char *out, const buffer *piece)
{
    size_t size = piece->size;
    if (size > SHORT_PIECE)
        return put_bytes(out, piece->bytes, size);
    memcpy(out, piece->bytes, SHORT_PIECE);
    return out + size;
}

/* "0000", "0001" and so on to "9999", end to end. */
extern const char four_digits[];

static inline char *put_four_digits(char *out, uint64_t value)
{
    return put_bytes(out, four_digits + 4 * value, 4);
}

/* Has no branch on the number of digits below 10,000, where token sizes and columns vary. */
static inline char *put_small_decimal(char *out, uint64_t value)
{
    uint32_t digits = 0;
    memcpy(&digits, four_digits + 4 * value, sizeof digits);
    digits = le32toh(digits);
    unsigned zeros = (unsigned)__builtin_ctz((digits & 0x0F0F0F) | 1U << 24) / 8;
    digits = htole32(digits >> 8 * zeros);
    return put_bytes(out, &digits, sizeof digits) - zeros;
}

char *put_large_decimal(char *out, uint64_t value);

static inline char *put_decimal(char *out, uint64_t value)
{
    return value < 10000 ? put_small_decimal(out, value) : put_large_decimal(out, value);
}

enum { ODOMETER_TURN = 10000 };

/* Puts numbers that creep upwards, such as offsets, by remembering all but their last digits. */
typedef struct odometer {
    uint64_t base; /* a multiple of ODOMETER_TURN, whose other digits are in `leading` */
    size_t size;
    char leading[16];
} odometer;

void odometer_turn(odometer *self, uint64_t value);

static inline char *put_odometer(char *out, odometer *self, uint64_t value)
{
    if (value < ODOMETER_TURN)
        return put_small_decimal(out, value);
    if (value - self->base >= ODOMETER_TURN)
        odometer_turn(self, value);
    memcpy(out, self->leading, sizeof self->leading);
    return put_four_digits(out + self->size, value - self->base);
}

#endif
