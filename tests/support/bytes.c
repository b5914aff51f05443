#include "test_support.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *format_list(const char *format, va_list arguments)
{
    char *text = NULL;
    if (vasprintf(&text, format, arguments) < 0)
        abort();
    return text;
}

void test_die(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)fprintf(stderr, "test support: %s\n", format_list(format, arguments));
    va_end(arguments);
    abort();
}

void *test_resize(void *memory, size_t size)
{
    void *resized = realloc(memory, size ? size : 1);
    if (!resized)
        test_die("no memory for %zu bytes", size);
    return resized;
}

char *test_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    return text;
}

void test_bytes_append(test_bytes *bytes, const void *data, size_t size)
{
    if (!bytes->data || bytes->size + size >= bytes->capacity) {
        bytes->capacity = 2 * bytes->size + size + 16;
        bytes->data = test_resize(bytes->data, bytes->capacity);
    }
    if (size > 0)
        memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
    bytes->data[bytes->size] = '\0';
}

void test_bytes_printf(test_bytes *bytes, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    test_bytes_append(bytes, text, strlen(text));
    free(text);
}

void test_bytes_repeat(test_bytes *bytes, const char *text, size_t times)
{
    size_t size = strlen(text);
    for (size_t i = 0; i < times; i++)
        test_bytes_append(bytes, text, size);
}

void test_bytes_free(test_bytes *bytes)
{
    free(bytes->data);
    *bytes = (test_bytes){0};
}
