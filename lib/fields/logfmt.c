#include "fields/logfmt.h"

#include <string.h>
#include <unistr.h>

enum { UNIT_BYTES = 6 }; /* \uXXXX */

static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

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

static void decode(rx_logfmt *reader, relex_field *field)
{
    const char *at = field->text;
    const char *end = at + field->size;
    field->text = reader->decoded;
    while (at < end) {
        size_t read = decode_escape(at, end, &reader->decoded);
        if (read == 0)
            *reader->decoded++ = at[read++];
        at += read;
    }
    field->size = (size_t)(reader->decoded - field->text);
}

/* Both readers of a value start at its first byte, and return where it ends. */
static const char *read_quoted(rx_logfmt *reader, const char *at, relex_field *field)
{
    bool escaped = false;
    field->text = ++at;
    for (; at < reader->end && *at != '"'; at++)
        if (*at == '\\' && at + 1 < reader->end) {
            escaped = true;
            at++;
        }
    field->size = (size_t)(at - field->text);
    if (escaped)
        decode(reader, field);
    return at < reader->end ? at + 1 : at;
}

static const char *read_bare(const rx_logfmt *reader, const char *at, relex_field *field)
{
    field->text = at;
    while (at < reader->end && !is_blank(*at))
        at++;
    field->size = (size_t)(at - field->text);
    return at;
}

bool rx_logfmt_next(rx_logfmt *reader, relex_field *field)
{
    const char *at = reader->at;
    const char *end = reader->end;
    while (at < end && is_blank(*at))
        at++;
    if (at == end)
        return false;

    *field = (relex_field){.name = at, .type = RELEX_FIELD_STRING, .capture = RELEX_NOT_FOUND};
    while (at < end && *at != '=' && !is_blank(*at))
        at++;
    field->name_size = (size_t)(at - field->name);
    if (at < end && *at == '=')
        at++;
    bool quoted = at < end && *at == '"';
    reader->at = quoted ? read_quoted(reader, at, field) : read_bare(reader, at, field);
    return true;
}
