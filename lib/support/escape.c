#include "support/escape.h"

#include <unistr.h>

static char *put_hex(char *out, unsigned byte)
{
    static const char digits[] = "0123456789abcdef";
    *out++ = digits[byte >> 4];
    *out++ = digits[byte & 15];
    return out;
}

static bool stays_as_it_is(rx_escape_style style, const char *at, const char *end)
{
    switch (*at) {
    case '"': return style != RX_ESCAPE_JSON && style != RX_ESCAPE_QUOTED && style != RX_ESCAPE_CSV;
    case '\\':
        return style != RX_ESCAPE_JSON && style != RX_ESCAPE_TSV && style != RX_ESCAPE_QUOTED;
    case '\t':
    case '\n': return style == RX_ESCAPE_LINES || style == RX_ESCAPE_CSV;
    case '\r':
        return style == RX_ESCAPE_CSV ||
               (style == RX_ESCAPE_LINES && end - at > 1 && at[1] == '\n');
    default: return *at >= ' ' && *at != 0x7F;
    }
}

static char *put_ascii_escape(char *out, rx_escape_style style, char byte)
{
    if (style == RX_ESCAPE_EXCERPT)
        return byte == '\t' ? RX_PUT_LITERAL(out, " ")
                            : put_hex(RX_PUT_LITERAL(out, "\\x"), (unsigned char)byte);
    switch (byte) {
    case '"':
        return style == RX_ESCAPE_CSV ? RX_PUT_LITERAL(out, "\"\"") : RX_PUT_LITERAL(out, "\\\"");
    case '\\': return RX_PUT_LITERAL(out, "\\\\");
    case '\t': return RX_PUT_LITERAL(out, "\\t");
    case '\n': return RX_PUT_LITERAL(out, "\\n");
    case '\r': return RX_PUT_LITERAL(out, "\\r");
    default:
        out = style == RX_ESCAPE_JSON ? RX_PUT_LITERAL(out, "\\u00") : RX_PUT_LITERAL(out, "\\x");
        return put_hex(out, (unsigned char)byte);
    }
}

/* Puts the character or invalid byte at `*at`, and steps over it. */
static char *put_character(char *out, rx_escaper *escaper, const char **at, const char *end)
{
    const rx_escape_style style = escaper->style;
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
        return rx_put_bytes(out, text, (size_t)size);
    }
    if (style != RX_ESCAPE_JSON)
        return put_hex(RX_PUT_LITERAL(out, "\\x"), (unsigned char)*text);
    if (size < 0) {
        escaper->replaced++;
        return RX_PUT_LITERAL(out, "\\ufffd");
    }
    *at = text + size;
    return put_hex(RX_PUT_LITERAL(out, "\\u00"), character);
}

/* Copies `width` bytes, and returns how many of them are plain from the start. */
RX_SIMD_INLINE size_t copy_plain(char *out, const char *text, size_t width)
{
    uint64_t unusual = rx_bytes_passing(text, width, rx_may_need_escape);
    memcpy(out, text, width);
    return rx_mask_first(unusual, width);
}

__attribute__((noinline)) static char *put_any_bytes(char *out, rx_escaper *escaper,
                                                     const char *text, const char *end,
                                                     const char *readable_end)
{
    while (text < end) {
        size_t readable = (size_t)(readable_end - text);
        if (readable >= RX_VECTOR_BYTES) {
            /* With wide steps most texts end in the first or second, which is easier to predict. */
            size_t width = readable >= RX_MASK_BYTES ? RX_MASK_BYTES : RX_VECTOR_BYTES;
            size_t plain = readable >= RX_MASK_BYTES ? copy_plain(out, text, RX_MASK_BYTES)
                                                     : copy_plain(out, text, RX_VECTOR_BYTES);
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
            out = put_character(out, escaper, &text, end);
        while (text < end && (unsigned char)*text >= 0x80);
    }
    return out;
}

char *rx_put_escaped_in_general(char *out, rx_escaper *escaper, const char *text, size_t size,
                                const char *readable_end)
{
    const char *end = text + size;
#ifdef __x86_64__
    if (escaper->cpu == RX_CPU_AVX512 && escaper->style == RX_ESCAPE_JSON)
        out = rx_put_json_ascii_avx512(out, &text, end);
#endif
    return text < end ? put_any_bytes(out, escaper, text, end, readable_end) : out;
}

size_t rx_text_append_escaped(rx_text *text, rx_escape_style style, const char *bytes, size_t size)
{
    rx_escaper escaper = {.style = style};
    char *out = rx_text_reserve(text, RX_ESCAPE_GROWTH * size);
    if (out && size > 0)
        rx_text_commit(text, put_any_bytes(out, &escaper, bytes, bytes + size, bytes + size));
    return escaper.replaced;
}

void rx_text_append_visible(rx_text *text, const char *bytes, size_t size)
{
    rx_text_append_escaped(text, RX_ESCAPE_EXCERPT, bytes, size);
}
