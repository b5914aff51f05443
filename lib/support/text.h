/* A run of bytes that grows. Running out of memory sticks, so a writer checks once, at its end.
 *
 * A hot loop reserves room for a whole record, moves a bare pointer through the rx_put functions,
 * and commits it. Those functions store whole words and vectors, so they may scribble up to
 * RX_TEXT_SLACK bytes past their result; every reservation includes that much. */
#ifndef RX_SUPPORT_TEXT_H
#define RX_SUPPORT_TEXT_H

#include "support/array.h"

#include <stdarg.h>
#include <string.h>

#define RX_PRINTF(format_at, arguments_at) __attribute__((format(printf, format_at, arguments_at)))

enum { RX_TEXT_SLACK = 64, RX_SHORT_TEXT = 32 };

/* A text of all zeros is empty and ready. */
typedef struct rx_text {
    char *data; /* with a NUL after it, once there is any */
    size_t size, capacity;
    bool failed;
} rx_text;

void rx_text_append(rx_text *text, const void *bytes, size_t size);
void rx_text_append_string(rx_text *text, const char *string);
void rx_text_printf(rx_text *text, const char *format, ...) RX_PRINTF(2, 3);
void rx_text_vprintf(rx_text *text, const char *format, va_list arguments) RX_PRINTF(2, 0);

/* Appends users' bytes as RX_ESCAPE_EXCERPT of escape.h has them. */
void rx_text_append_visible(rx_text *text, const char *bytes, size_t size);

/* Never NULL. */
const char *rx_text_string(const rx_text *text);

void rx_text_free(rx_text *text);

/* The slow path of rx_text_reserve. */
char *rx_text_grow(rx_text *text, size_t more);

/* Returns the end of the contents, with room for `more` bytes after it; or NULL, and then the text
 * has failed. */
static inline char *rx_text_reserve(rx_text *text, size_t more)
{
    size_t room = text->capacity - text->size;
    if (__builtin_expect(room <= RX_TEXT_SLACK || room - RX_TEXT_SLACK <= more, 0))
        return rx_text_grow(text, more);
    return text->data + text->size;
}

/* After a reservation, how far the contents may grow without another. */
static inline const char *rx_text_limit(const rx_text *text)
{
    return text->data + text->capacity - RX_TEXT_SLACK - 1;
}

/* Makes the contents end at `end`, which lies in them or in the reserved room. */
static inline void rx_text_commit(rx_text *text, char *end)
{
    text->size = (size_t)(end - text->data);
    *end = '\0';
}

/* Keeps the first `size` bytes, and the memory. */
static inline void rx_text_truncate(rx_text *text, size_t size)
{
    if (size < text->size)
        rx_text_commit(text, text->data + size);
}

static inline char *rx_put_bytes(char *out, const void *bytes, size_t size)
{
    memcpy(out, bytes, size);
    return out + size;
}

#define RX_PUT_LITERAL(out, literal) rx_put_bytes(out, "" literal, sizeof(literal) - 1)

/* Copies a text that has been appended to. A short one takes a single move of fixed size. */
static inline char *rx_put_text(char *out, const rx_text *piece)
{
    size_t size = piece->size;
    if (size > RX_SHORT_TEXT)
        return rx_put_bytes(out, piece->data, size);
    memcpy(out, piece->data, RX_SHORT_TEXT);
    return out + size;
}

#endif
