/* Pieces of text, their lines, and lists of them. */
#ifndef RX_LOGS_REDACT_SPAN_H
#define RX_LOGS_REDACT_SPAN_H

#include <stdint.h>

#include "support/ascii.h"
#include "support/text.h"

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

static inline span without_line_end(span line)
{
    if (byte_before(line, line.end) == '\n') {
        line.end--;
        line.end -= byte_before(line, line.end) == '\r';
    }
    return line;
}

static inline bool starts_with(span text, const char *opening)
{
    return span_size(text) >= strlen(opening) && memcmp(text.start, opening, strlen(opening)) == 0;
}

/* The end of the run of such bytes that starts at `at`, and the start of the one that ends there.
 */
static inline const char *skip(span text, const char *at, bool (*belongs)(int))
{
    while (at < text.end && belongs(*at))
        at++;
    return at;
}

static inline const char *skip_back(span text, const char *at, bool (*belongs)(int))
{
    while (at > text.start && belongs(at[-1]))
        at--;
    return at;
}

/* An RX_ARRAY that remembers running out of memory. All zeros is empty. */
typedef struct span_list {
    span *items;
    size_t count, capacity;
    bool failed;
} span_list;

/* Adds a span that starts no sooner than the last, and joins the two if they overlap. */
static inline void add_span(span_list *list, span added)
{
    if (list->count == 0 || list->items[list->count - 1].end <= added.start)
        list->failed |= !RX_PUSH(list, added);
    else if (list->items[list->count - 1].end < added.end)
        list->items[list->count - 1].end = added.end;
}

#endif
