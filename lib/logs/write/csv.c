#include "logs/write/csv.h"

#include "support/ascii.h"

static const char *skip_digits(const char *at, const char *end)
{
    while (at < end && rx_is_digit(*at))
        at++;
    return at;
}

/* What follows a sign in a plain number: digit+ ("." digit+)? ([eE] [-+]? digit+)? */
static bool is_magnitude(const char *text, const char *end)
{
    const char *at = skip_digits(text, end);
    if (at > text && at < end && *at == '.') {
        text = at + 1;
        at = skip_digits(text, end);
    }
    if (at > text && end - at > 1 && (*at == 'e' || *at == 'E')) {
        text = at + 1 + (at[1] == '-' || at[1] == '+');
        at = skip_digits(text, end);
    }
    return at > text && at == end;
}

/* Spreadsheets for East Asian languages take the full-width forms of = + - @ for the plain ones. */
static bool opens_with_wide_sign(const char *text, const char *end)
{
    static const unsigned char last_bytes[] = {0x9D, 0x8B, 0x8D, 0xA0};
    return end - text >= 3 && memcmp(text, "\xef\xbc", 2) == 0 &&
           memchr(last_bytes, text[2], sizeof last_bytes);
}

static bool looks_like_formula(const char *text, const char *end)
{
    if (*text == '\t' || *text == '\r')
        return true;
    /* Some spreadsheets trim a cell before they look at it. */
    while (end - text > 1 && (*text == ' ' || *text == '\t' || *text == '\r' || *text == '\n'))
        text++;
    switch (*text) {
    case '=':
    case '@': return true;
    case '+': return !is_magnitude(text + 1, end);
    case '-': return end - text > 1 && !is_magnitude(text + 1, end);
    default: return opens_with_wide_sign(text, end);
    }
}

static bool needs_quotes(const char *text, const char *end)
{
    static const bool special[256] = {
        [','] = true, ['"'] = true, ['\n'] = true, ['\r'] = true, [';'] = true, ['\t'] = true};
    bool found = false;
    for (; text < end && !found; text++)
        found = special[(unsigned char)*text];
    return found;
}

char *rx_put_csv(char *out, const char *text, size_t size, const char *readable_end,
                 uint64_t *guarded)
{
    if (size == 0)
        return RX_PUT_LITERAL(out, "\"\"");
    bool quoted = needs_quotes(text, text + size);
    if (quoted)
        *out++ = '"';
    if (looks_like_formula(text, text + size)) {
        *out++ = '\'';
        ++*guarded;
    }
    out = rx_put_escaped(out, &(rx_escaper){.style = RX_ESCAPE_CSV}, text, size, readable_end);
    return quoted ? RX_PUT_LITERAL(out, "\"") : out;
}

bool rx_text_append_csv(rx_text *self, const char *text, size_t size)
{
    uint64_t guarded = 0;
    char *out = rx_text_reserve(self, RX_CSV_FRAME + RX_ESCAPE_GROWTH * size);
    if (out)
        rx_text_commit(self, rx_put_csv(out, text, size, size > 0 ? text + size : text, &guarded));
    return guarded > 0;
}
