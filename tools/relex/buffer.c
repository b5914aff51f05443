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

char *put_large_decimal(char *out, uint64_t value)
{
    uint32_t groups[MAX_DECIMAL_DIGITS / 4];
    size_t count = 0;
    for (; value >= 10000; value /= 10000)
        groups[count++] = (uint32_t)(value % 10000);
    out = put_small_decimal(out, (uint32_t)value);
    while (count > 0)
        out = put_digits(out, groups[--count], 4);
    return out;
}
