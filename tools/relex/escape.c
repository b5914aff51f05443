#include "escape.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <unistr.h>

#ifdef __x86_64__
#include "escape_avx512.h"
#endif

/* Most texts then end in the first step or the second, which is easier to predict. */
enum { WIDE_STEP = 4 * ESCAPE_BLOCK };
_Static_assert((int)WIDE_STEP <= (int)BUFFER_SLACK, "a step may be copied past the end");

static atomic_bool has_replaced;
bool escape_uses_avx512;

void escape_prepare(void)
{
#ifdef __x86_64__
    const char *level = getenv("RELEX_CPU");
    bool held_back = level && (strcmp(level, "avx2") == 0 || strcmp(level, "baseline") == 0);
    escape_uses_avx512 = !held_back && __builtin_cpu_supports("avx512bw") &&
                         __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("bmi2");
#endif
}

static char *put_hex(char *out, unsigned byte)
{
    static const char digits[] = "0123456789abcdef";
    *out++ = digits[byte >> 4];
    *out++ = digits[byte & 15];
    return out;
}

static bool stays_as_it_is(escape_style style, const char *at, const char *end)
{
    switch (*at) {
    case '"': return style != ESCAPE_JSON && style != ESCAPE_QUOTED && style != ESCAPE_CSV;
    case '\\': return style == ESCAPE_MESSAGE || style == ESCAPE_LINES || style == ESCAPE_CSV;
    case '\t':
    case '\n': return style == ESCAPE_LINES || style == ESCAPE_CSV;
    case '\r':
        return style == ESCAPE_CSV || (style == ESCAPE_LINES && end - at > 1 && at[1] == '\n');
    default: return *at >= ' ' && *at != 0x7F;
    }
}

static char *put_ascii_escape(char *out, escape_style style, char byte)
{
    switch (byte) {
    case '"': return style == ESCAPE_CSV ? PUT_LITERAL(out, "\"\"") : PUT_LITERAL(out, "\\\"");
    case '\\': return PUT_LITERAL(out, "\\\\");
    case '\t': return PUT_LITERAL(out, "\\t");
    case '\n': return PUT_LITERAL(out, "\\n");
    case '\r': return PUT_LITERAL(out, "\\r");
    default:
        out = style == ESCAPE_JSON ? PUT_LITERAL(out, "\\u00") : PUT_LITERAL(out, "\\x");
        return put_hex(out, (unsigned char)byte);
    }
}

/* Puts the character or invalid byte at `*at`, and steps over it. */
static char *put_character(char *out, escape_style style, const char **at, const char *end)
{
    const char *text = (*at)++;
    if ((unsigned char)*text < 0x80) {
        if (!stays_as_it_is(style, text, end))
            return put_ascii_escape(out, style, *text);
        *out = *text;
        return out + 1;
    }
    ucs4_t character = 0;
    int size = u8_mbtoucr(&character, (const uint8_t *)text, (size_t)(end - text));
    if (size > 0 && character > 0x9F) {
        *at = text + size;
        return put_bytes(out, text, (size_t)size);
    }
    if (style != ESCAPE_JSON)
        return put_hex(PUT_LITERAL(out, "\\x"), (unsigned char)*text);
    if (size < 0) {
        if (!has_replaced) /* threads only read the flag from then on */
            has_replaced = true;
        return PUT_LITERAL(out, "\\ufffd");
    }
    *at = text + size;
    return put_hex(PUT_LITERAL(out, "\\u00"), character);
}

/* Copies some blocks whole, and returns how many of their bytes are plain from the start. */
static inline size_t copy_blocks(char *out, const char *text, size_t width)
{
    uint64_t unusual = unusual_bytes_of_blocks(text, width);
    memcpy(out, text, width);
    return unusual ? (size_t)__builtin_ctzll(unusual) : width;
}

__attribute__((noinline)) static char *put_any_bytes(char *out, escape_style style,
                                                     const char *text, const char *end,
                                                     const char *readable_end)
{
    while (text < end) {
        size_t readable = (size_t)(readable_end - text);
        if (readable >= ESCAPE_BLOCK) {
            size_t width = readable >= WIDE_STEP ? WIDE_STEP : ESCAPE_BLOCK;
            size_t plain = readable >= WIDE_STEP ? copy_blocks(out, text, WIDE_STEP)
                                                 : copy_blocks(out, text, ESCAPE_BLOCK);
            if (plain >= (size_t)(end - text))
                return out + (end - text);
            if (plain == width) { /* a constant step, so the next load need not wait */
                out += width;
                text += width;
                continue;
            }
            out += plain;
            text += plain;
        }
        do
            out = put_character(out, style, &text, end);
        while (text < end && (unsigned char)*text >= 0x80);
    }
    return out;
}

char *put_escaped_in_general(char *out, escape_style style, const char *text, size_t size,
                             const char *readable_end)
{
    const char *end = text + size;
#ifdef __x86_64__
    if (escape_uses_avx512 && style == ESCAPE_JSON)
        out = put_ascii_in_vectors(out, &text, end);
#endif
    return text < end ? put_any_bytes(out, style, text, end, readable_end) : out;
}

void buffer_add_escaped(buffer *self, escape_style style, const char *text, size_t size)
{
    char *out = buffer_reserve(self, ESCAPE_GROWTH * size);
    if (size > 0)
        buffer_end_at(self, put_escaped_in_general(out, style, text, size, text + size));
}

void buffer_add_between(buffer *self, const char *before, escape_style style, const char *text,
                        const char *after)
{
    buffer_add_string(self, before);
    buffer_add_escaped(self, style, text, strlen(text));
    buffer_add_string(self, after);
}

bool escape_has_lost_bytes(void)
{
    return has_replaced;
}

size_t whole_characters(const char *text, size_t size)
{
    enum { INCOMPLETE = -2 };
    for (size_t back = 1; back < 4 && back <= size; back++) {
        ucs4_t character = 0;
        if (u8_mbtoucr(&character, (const uint8_t *)text + size - back, back) == INCOMPLETE)
            return size - back;
    }
    return size;
}
