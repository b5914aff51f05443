#include "buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void buffer_grow(buffer *self, size_t more)
{
    size_t needed = self->size + more;
    self->capacity = needed > 2 * self->capacity ? needed : 2 * self->capacity;
    self->bytes = allocated(realloc(self->bytes, self->capacity));
}

void buffer_free(buffer *self)
{
    free(self->bytes);
    *self = (buffer){0};
}

void buffer_add(buffer *self, const void *bytes, size_t size)
{
    char *out = buffer_reserve(self, size);
    if (size > 0)
        buffer_end_at(self, put_bytes(out, bytes, size));
}

void buffer_add_string(buffer *self, const char *text)
{
    buffer_add(self, text, strlen(text));
}

void buffer_add_decimal(buffer *self, uint64_t value)
{
    buffer_end_at(self, put_decimal(buffer_reserve(self, MAX_DECIMAL_DIGITS), value));
}

void buffer_printf(buffer *self, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    char *text = NULL;
    int size = vasprintf(&text, format, values);
    va_end(values);
    buffer_add(self, allocated(size < 0 ? NULL : text), (size_t)size);
    free(text);
}

const char *buffer_string(buffer *self)
{
    *buffer_reserve(self, 1) = '\0';
    return self->bytes;
}

/* clang-format off */
#define ONE_MORE(d) d "0" d "1" d "2" d "3" d "4" d "5" d "6" d "7" d "8" d "9"
#define TWO_MORE(d) ONE_MORE(d "0") ONE_MORE(d "1") ONE_MORE(d "2") ONE_MORE(d "3") \
    ONE_MORE(d "4") ONE_MORE(d "5") ONE_MORE(d "6") ONE_MORE(d "7") ONE_MORE(d "8") ONE_MORE(d "9")
#define THREE_MORE(d) TWO_MORE(d "0") TWO_MORE(d "1") TWO_MORE(d "2") TWO_MORE(d "3") \
    TWO_MORE(d "4") TWO_MORE(d "5") TWO_MORE(d "6") TWO_MORE(d "7") TWO_MORE(d "8") TWO_MORE(d "9")

const char four_digits[] =
    THREE_MORE("0") THREE_MORE("1") THREE_MORE("2") THREE_MORE("3") THREE_MORE("4")
    THREE_MORE("5") THREE_MORE("6") THREE_MORE("7") THREE_MORE("8") THREE_MORE("9");
/* clang-format on */

char *put_large_decimal(char *out, uint64_t value)
{
    uint32_t groups[MAX_DECIMAL_DIGITS / 4];
    size_t count = 0;
    for (; value >= 10000; value /= 10000)
        groups[count++] = (uint32_t)(value % 10000);
    out = put_small_decimal(out, value);
    while (count > 0)
        out = put_four_digits(out, groups[--count]);
    return out;
}

void odometer_turn(odometer *self, uint64_t value)
{
    self->base = value - value % ODOMETER_TURN;
    self->size = (size_t)(put_decimal(self->leading, value / ODOMETER_TURN) - self->leading);
}
