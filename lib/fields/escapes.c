#include "fields/escapes.h"

#include <string.h>
#include <unistr.h>

enum { UNIT_BYTES = 6 }; /* \uXXXX */

/* The number that `count` hexadecimal digits spell, or -1. */
static long read_hex(const char *at, const char *end, int count)
{
    static const char digits[] = "0123456789abcdef0123456789ABCDEF";
    long value = 0;
    for (int i = 0; i < count; i++) {
        const char *digit = at + i < end ? memchr(digits, at[i], sizeof digits - 1) : NULL;
        if (!digit)
            return -1;
        value = value * 16 + (digit - digits) % 16;
    }
    return value;
}

static long read_unit(const char *at, const char *end)
{
    return end - at >= UNIT_BYTES && at[0] == '\\' && at[1] == 'u' ? read_hex(at + 2, end, 4) : -1;
}

/* Decodes \uXXXX, a surrogate pair of them, or \UXXXXXXXX. Returns the bytes read, or 0. */
static size_t decode_code_point(const char *at, const char *end, char **out)
{
    bool wide = at[1] == 'U';
    long code = wide ? read_hex(at + 2, end, 8) : read_unit(at, end);
    size_t size = wide ? UNIT_BYTES + 4 : UNIT_BYTES;
    if (!wide && code >> 10 == 0xD800 >> 10) {
        long low = read_unit(at + UNIT_BYTES, end);
        if (low >> 10 == 0xDC00 >> 10) {
            code = 0x10000 + ((code & 0x3FF) << 10) + (low & 0x3FF);
            size += UNIT_BYTES;
        }
    }
    int written = code < 0 ? -1 : u8_uctomb((uint8_t *)*out, (ucs4_t)code, 4);
    if (written < 0)
        return 0;
    *out += written;
    return size;
}

/* Decodes one escape of JSON or Go. Returns the bytes read, or 0 if it is none. */
static size_t decode_escape(const char *at, const char *end, char **out)
{
    static const char letters[] = "\"\\/abfnrtv";
    static const char meanings[] = "\"\\/\a\b\f\n\r\t\v";
    if (at[0] != '\\' || end - at < 2)
        return 0;
    const char *letter = memchr(letters, at[1], sizeof letters - 1);
    if (letter) {
        *(*out)++ = meanings[letter - letters];
        return 2;
    }
    long byte = at[1] == 'x' ? read_hex(at + 2, end, 2) : -1;
    if (byte >= 0) {
        *(*out)++ = (char)byte;
        return 4;
    }
    return decode_code_point(at, end, out);
}

void rx_unescape(relex_field *field, rx_bad_escapes bad, char **decoded)
{
    const char *at = field->text;
    const char *end = at + field->size;
    char *out = *decoded;
    for (const char *escape; (escape = memchr(at, '\\', (size_t)(end - at)));) {
        out = mempcpy(out, at, (size_t)(escape - at));
        size_t read = decode_escape(escape, end, &out);
        if (read == 0 && bad == RX_REPLACE_SURROGATES && read_unit(escape, end) >= 0) {
            out = mempcpy(out, "\xef\xbf\xbd", 3);
            read = UNIT_BYTES;
        }
        if (read == 0)
            *out++ = escape[read++];
        at = escape + read;
    }
    out = mempcpy(out, at, (size_t)(end - at));
    field->text = *decoded;
    field->size = (size_t)(out - *decoded);
    *decoded = out;
}
