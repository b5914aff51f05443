/* Pieces of text, their lines, and the classes of their bytes. */
#ifndef RELEX_TOOL_REDACT_TEXT_H
#define RELEX_TOOL_REDACT_TEXT_H

#include "buffer.h"

typedef struct span {
    const char *start, *end;
} span;

static inline size_t span_size(span text)
{
    return (size_t)(text.end - text.start);
}

/* The whole lines of `text` that `part` lies in, with their newline. `part` is not empty. */
static inline span lines_around(span text, span part)
{
    const char *before = memrchr(text.start, '\n', (size_t)(part.start - text.start));
    const char *after = memchr(part.end - 1, '\n', (size_t)(text.end - part.end) + 1);
    return (span){before ? before + 1 : text.start, after ? after + 1 : text.end};
}

static inline span line_at(span text, const char *at)
{
    return lines_around(text, (span){at, at + 1});
}

/* The byte at a place, or NUL outside the text. */
static inline char byte_at(span text, const char *at)
{
    return (char)(at < text.end ? *at : '\0');
}

static inline char byte_before(span text, const char *at)
{
    return (char)(at > text.start ? at[-1] : '\0');
}

static inline bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static inline bool is_letter(char byte)
{
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

static inline bool is_hex(char byte)
{
    return is_digit(byte) || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'f');
}

static inline bool is_word_byte(char byte)
{
    return is_digit(byte) || is_letter(byte) || byte == '_';
}

/* The end of the run of such bytes that starts at `at`, and the start of the one that ends there.
 */
static inline const char *skip(span text, const char *at, bool (*belongs)(char))
{
    while (at < text.end && belongs(*at))
        at++;
    return at;
}

static inline const char *skip_back(span text, const char *at, bool (*belongs)(char))
{
    while (at > text.start && belongs(at[-1]))
        at--;
    return at;
}

/* A buffer that holds spans. */
static inline span *spans_in(const buffer *list)
{
    return (span *)(void *)list->bytes;
}

static inline size_t span_count(const buffer *list)
{
    return list->size / sizeof(span);
}

/* Adds a span that starts no sooner than the last, and joins the two if they overlap. */
static inline void add_span(buffer *list, span added)
{
    span *last = list->size > 0 ? spans_in(list) + span_count(list) - 1 : NULL;
    if (!last || last->end <= added.start)
        buffer_add(list, &added, sizeof added);
    else if (last->end < added.end)
        last->end = added.end;
}

#endif
