#include "support/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistr.h>

static char *extend(rx_text *text, size_t size)
{
    if (text->failed || !RX_RESERVE(&text->bytes, text->bytes.count + size + 1)) {
        text->failed = true;
        return NULL;
    }
    char *room = text->bytes.items + text->bytes.count;
    room[size] = '\0';
    text->bytes.count += size;
    return room;
}

void rx_text_append(rx_text *text, const char *bytes, size_t size)
{
    char *room = extend(text, size);
    if (room && size > 0)
        memcpy(room, bytes, size);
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
        char *room = extend(text, (size_t)size);
        if (room)
            vsnprintf(room, (size_t)size + 1, format, again);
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

void rx_text_append_visible(rx_text *text, const char *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        ucs4_t character;
        int length = u8_mbtoucr(&character, (const uint8_t *)bytes + at, size - at);
        if (length > 0 && character >= ' ' && (character < 0x7F || character >= 0xA0)) {
            rx_text_append(text, bytes + at, (size_t)length);
            at += (size_t)length;
        } else if (bytes[at++] == '\t') {
            rx_text_append(text, " ", 1);
        } else {
            rx_text_printf(text, "\\x%02x", (unsigned char)bytes[at - 1]);
        }
    }
}

const char *rx_text_string(const rx_text *text)
{
    return text->bytes.items ? text->bytes.items : "";
}

void rx_text_free(rx_text *text)
{
    free(text->bytes.items);
    *text = (rx_text){0};
}
