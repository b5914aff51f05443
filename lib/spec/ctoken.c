#include "spec/ctoken.h"

#include "spec/ascii.h"

#include <string.h>

static const char *past_word(const char *at, const char *end)
{
    while (at < end && rx_is_word(*at))
        at++;
    return at;
}

/* To the closing quote or, as in flex, to the end of the line if there is none. */
static const char *to_closing_quote(const char *at, const char *end)
{
    char quote = *at++;
    while (at < end && *at != quote && *at != '\n')
        at += *at == '\\' && at + 1 < end ? 2 : 1;
    return at;
}

/* Classifies the token at `at`, and returns its end. */
static const char *scan(const char *at, const char *end, rx_ctoken_type *type)
{
    size_t size = (size_t)(end - at);
    if (size >= 2 && at[0] == '/' && at[1] == '*') {
        const char *close = memmem(at + 2, size - 2, "*/", 2);
        *type = close ? RX_C_COMMENT : RX_C_UNCLOSED_COMMENT;
        return close ? close + 2 : end;
    }
    if (size >= 2 && at[0] == '/' && at[1] == '/') {
        const char *newline = memchr(at, '\n', size);
        *type = RX_C_COMMENT;
        return newline ? newline : end;
    }
    if (*at == '"' || *at == '\'') {
        const char *close = to_closing_quote(at, end);
        bool closed = close < end && *close == *at;
        *type = closed && *at == '\'' ? RX_C_CHARACTER : RX_C_OTHER;
        return close + closed;
    }
    if (rx_is_word(*at)) {
        *type = rx_is_digit(*at) ? RX_C_NUMBER : RX_C_NAME;
        return past_word(at, end);
    }
    *type = *at == '\n' ? RX_C_NEWLINE : RX_C_OTHER;
    return at + 1;
}

static bool is_space(char c)
{
    return rx_is_blank(c) || c == '\r' || c == '\f' || c == '\v';
}

rx_ctoken rx_ctoken_next(rx_span *code)
{
    const char *text = code->source->text;
    while (code->start < code->end && is_space(text[code->start]))
        code->start++;
    rx_ctoken token = {RX_C_END, *code};
    if (code->start < code->end)
        token.span.end = (uint32_t)(scan(text + code->start, text + code->end, &token.type) - text);
    code->start = token.span.end;
    return token;
}

rx_ctoken rx_ctoken_next_significant(rx_span *code)
{
    rx_ctoken token = rx_ctoken_next(code);
    while (token.type == RX_C_NEWLINE || token.type == RX_C_COMMENT)
        token = rx_ctoken_next(code);
    return token;
}

bool rx_ctoken_is(rx_ctoken token, const char *spelling)
{
    size_t size = strlen(spelling);
    return rx_span_size(token.span) == size &&
           memcmp(rx_span_text(token.span), spelling, size) == 0;
}

bool rx_holds_code(rx_span text)
{
    return rx_ctoken_next_significant(&text).type != RX_C_END;
}
