#include "support/text.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

char *rx_text_grow(rx_text *text, size_t more)
{
    if (text->failed || more > SIZE_MAX / 2 ||
        !rx_array_grow(&text->data, &text->capacity, text->size + more + RX_TEXT_SLACK + 1, 1)) {
        text->failed = true;
        text->capacity = text->size; /* so that a smaller reservation comes here too */
        return NULL;
    }
    text->data[text->size] = '\0';
    return text->data + text->size;
}

void rx_text_append(rx_text *text, const void *bytes, size_t size)
{
    char *out = rx_text_reserve(text, size);
    if (out && size > 0)
        rx_text_commit(text, rx_put_bytes(out, bytes, size));
}

void rx_text_append_string(rx_text *text, const char *string)
{
    rx_text_append(text, string, strlen(string));
}

void rx_text_vprintf(rx_text *text, const char *format, va_list arguments)
{
    char short_result[256];
    va_list again;
    va_copy(again, arguments);
    int size = vsnprintf(short_result, sizeof short_result, format, arguments);
    if (size < 0) {
        text->failed = true;
    } else if ((size_t)size < sizeof short_result) {
        rx_text_append(text, short_result, (size_t)size);
    } else {
        char *out = rx_text_reserve(text, (size_t)size);
        if (out)
            rx_text_commit(text, out + vsnprintf(out, (size_t)size + 1, format, again));
    }
    va_end(again);
}

void rx_text_printf(rx_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    rx_text_vprintf(text, format, arguments);
    va_end(arguments);
}

const char *rx_text_string(const rx_text *text)
{
    return text->data ? text->data : "";
}

void rx_text_free(rx_text *text)
{
    free(text->data);
    *text = (rx_text){0};
}
