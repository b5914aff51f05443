#include "fields/pairs.h"

#include "support/ascii.h"

#include <string.h>

static bool is_in_key(char c)
{
    return rx_is_word(c) || c == '.' || c == '-' || c == '[' || c == ']';
}

/* The size of the key that starts at `at` and is followed by "=", or 0. */
static size_t key_size(const char *at, const char *end)
{
    const char *after = at;
    while (after < end && is_in_key(*after))
        after++;
    return after < end && *after == '=' ? (size_t)(after - at) : 0;
}

/* The blank before the next key, or `end`. */
static const char *before_next_key(const char *at, const char *end)
{
    while ((at = memchr(at, ' ', (size_t)(end - at))) && key_size(at + 1, end) == 0)
        at++;
    return at ? at : end;
}

/* Takes the next key, and as its value all up to the key after it, without the last blanks. */
static bool take_pair(rx_logfmt *reader, relex_field *field)
{
    const char *key = reader->at;
    const char *end = reader->end;
    if (key_size(key, end) == 0) {
        key = before_next_key(key, end);
        if (key++ == end)
            return false;
    }
    size_t size = key_size(key, end);
    const char *value = key + size + 1;
    const char *stop = reader->at = before_next_key(value, end);
    while (stop > value && rx_is_space(stop[-1]))
        stop--;
    *field = (relex_field){
        key, size, value, (size_t)(stop - value), RELEX_FIELD_STRING, RELEX_NOT_FOUND};
    return true;
}

static relex_field unescape(relex_field field, bool has_line_breaks, char **decoded)
{
    if (!memchr(field.text, '\\', field.size))
        return field;
    char *out = *decoded;
    for (const char *at = field.text, *end = at + field.size; at < end; at++) {
        bool escapes = *at == '\\' && at + 1 < end;
        if (escapes && has_line_breaks && (at[1] == 'n' || at[1] == 'r'))
            *out++ = *++at == 'n' ? '\n' : '\r';
        else if (escapes && strchr("\\|=", at[1]) && at[1] != '\0')
            *out++ = *++at;
        else
            *out++ = *at;
    }
    field.text = *decoded;
    field.size = (size_t)(out - *decoded);
    *decoded = out;
    return field;
}

relex_field rx_unescape_cef_header(relex_field field, char **decoded)
{
    return unescape(field, false, decoded);
}

bool rx_cef_next(rx_logfmt *reader, relex_field *field)
{
    if (!take_pair(reader, field))
        return false;
    *field = unescape(*field, true, &reader->decoded);
    return true;
}

/* Quotes hold no escapes: the kernel writes a value in hex if it has a quote. */
bool rx_audit_next(rx_logfmt *reader, relex_field *field)
{
    if (!take_pair(reader, field))
        return false;
    if (field->size == 0 || (*field->text != '"' && *field->text != '{'))
        return true;
    bool is_quoted = *field->text == '"';
    const char *inside = field->text + 1;
    const char *closing = memchr(inside, is_quoted ? '"' : '}', (size_t)(reader->end - inside));
    if (!closing)
        closing = reader->end;
    reader->at = closing + (closing < reader->end);
    field->text = is_quoted ? inside : field->text;
    field->size = (size_t)((is_quoted ? closing : reader->at) - field->text);
    return true;
}
