#include "fields/escapes.h"

#include "support/ascii.h"
#include "support/unicode.h"

#include <string.h>
#include <unistr.h>

/* Reads a backslash, a letter and so many hexadecimal digits. Returns the bytes read, or 0. */
static size_t read_hex_escape(const char *at, const char *end, size_t digits, uint32_t *value)
{
    *value = 0;
    for (size_t i = 2; i < 2 + digits; i++) {
        if (at + i == end || !rx_is_hex_digit(at[i]))
            return 0;
        *value = *value * 16 + rx_digit_value(at[i]);
    }
    return 2 + digits;
}

/* Decodes \uXXXX, a surrogate pair of them, or \UXXXXXXXX. Returns the bytes read, or 0. */
static size_t decode_code_point(const char *at, const char *end, rx_bad_escapes bad, char **out)
{
    uint32_t code = 0;
    size_t size =
        at[1] == 'U' ? read_hex_escape(at, end, 8, &code) : rx_read_utf16_escape(at, end, &code);
    if (bad == RX_REPLACE_SURROGATES && at[1] == 'u' && rx_is_surrogate(code))
        code = 0xFFFD;
    int written = size == 0 ? -1 : u8_uctomb((uint8_t *)*out, code, 4);
    if (written < 0)
        return 0;
    *out += written;
    return size;
}

/* Decodes one escape of JSON or Go. Returns the bytes read, or 0 if it is none. */
static size_t decode_escape(const char *at, const char *end, rx_bad_escapes bad, char **out)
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
    uint32_t byte = 0;
    if (at[1] == 'x' && read_hex_escape(at, end, 2, &byte) > 0) {
        *(*out)++ = (char)byte;
        return 4;
    }
    return decode_code_point(at, end, bad, out);
}

void rx_unescape(relex_field *field, rx_bad_escapes bad, char **decoded)
{
    const char *at = field->text;
    const char *end = at + field->size;
    char *out = *decoded;
    for (const char *escape; (escape = memchr(at, '\\', (size_t)(end - at)));) {
        out = mempcpy(out, at, (size_t)(escape - at));
        size_t read = decode_escape(escape, end, bad, &out);
        if (read == 0)
            *out++ = escape[read++];
        at = escape + read;
    }
    out = mempcpy(out, at, (size_t)(end - at));
    field->text = *decoded;
    field->size = (size_t)(out - *decoded);
    *decoded = out;
}
