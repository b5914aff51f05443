#include "fields/logfmt.h"

#include "fields/escapes.h"

static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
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
        rx_unescape(field, RX_KEEP_SURROGATES, &reader->decoded);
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
