/* Single characters, plain and escaped. */
#include "regex/parser.h"

#include <string.h>
#include <unistr.h>

/* Reads a number of up to `most` digits. Returns false if there is none. */
static bool parse_digits(rx_parser *parser, unsigned base, unsigned most, uint32_t *value)
{
    unsigned count = 0;
    for (*value = 0; count < most && rx_digit_value(rx_parser_peek(parser, 0)) < base; count++) {
        *value = *value * base + rx_digit_value(rx_parser_peek(parser, 0));
        rx_parser_skip(parser, 1);
    }
    return count > 0;
}

static bool parse_plain(rx_parser *parser, uint32_t *character)
{
    rx_span rest = parser->frame.rest;
    *character = (uint32_t)rx_parser_peek(parser, 0);
    int size = parser->spec->unicode
                   ? u8_mbtoucr(character, (const uint8_t *)rx_span_text(rest), rx_span_size(rest))
                   : 1;
    if (size < 0)
        return rx_report_error(parser->report, rest,
                               "this is not UTF-8, which %%option unicode needs the spec to be");
    rx_parser_skip(parser, (uint32_t)size);
    return true;
}

/* code-point = "{" hex-digit{1,6} "}" */
static bool parse_code_point(rx_parser *parser, rx_span escape, uint32_t *character)
{
    if (!rx_parser_accept(parser, "{") || !parse_digits(parser, 16, 6, character) ||
        !rx_parser_accept(parser, "}"))
        return rx_report_error(parser->report, escape,
                               "expected one to six hex digits in braces, as in \\u{20AC}");
    if (*character > RX_LAST_CODE_POINT || rx_is_surrogate(*character))
        return rx_report_error(parser->report, escape, "U+%04X is not a Unicode character",
                               *character);
    return true;
}

/* These escapes mean much elsewhere, and only their letter in lex. */
static void warn_of_other_dialects(const rx_parser *parser, rx_span escape)
{
    static const struct {
        char letter;
        const char *instead;
    } habits[] = {
        {'d', "[0-9]"},
        {'D', "[^0-9]"},
        {'w', "[[:alnum:]_]"},
        {'W', "[^[:alnum:]_]"},
        {'s', "[[:space:]]"},
        {'S', "[^[:space:]]"},
        {'h', "[[:blank:]]"},
        {'H', "[^[:blank:]]"},
        {'e', "\\x1b"},
        {'R', "\\r?\\n"},
        {'A', "^"},
        {'Z', "$"},
        {'z', "$"},
    };
    int letter = rx_parser_peek(parser, 0);
    for (size_t i = 0; i < RX_COUNT_OF(habits); i++)
        if (habits[i].letter == letter)
            rx_warn(rx_parser_warnings(parser), escape,
                    "'\\%c' matches the letter '%c' in lex; for Perl's meaning, write %s, or "
                    "use --pcre",
                    letter, letter, habits[i].instead);
    if ((letter == 'p' || letter == 'P' || letter == 'u') && !parser->spec->unicode)
        rx_warn(rx_parser_warnings(parser), escape,
                "'\\%c' matches the letter '%c' without %%option unicode", letter, letter);
}

/* escape = "\" ([abfnrtv] | octal-digit{1,3} | "x" hex-digit{1,2} | "u" code-point | character) */
static bool parse_escape(rx_parser *parser, uint32_t *character)
{
    static const char letters[] = "abfnrtv";
    static const char controls[] = "\a\b\f\n\r\t\v";
    rx_span escape = parser->frame.rest;
    rx_parser_skip(parser, 1);
    int next = rx_parser_peek(parser, 0);
    if (next == RX_END_OF_FRAME)
        return rx_report_error(parser->report, escape,
                               "nothing follows this backslash; to match one, write \\\\");

    const char *letter = memchr(letters, next, sizeof letters - 1);
    if (letter) {
        rx_parser_skip(parser, 1);
        *character = (uint32_t)controls[letter - letters];
        return true;
    }
    if (parse_digits(parser, 8, 3, character)) {
        *character &= RX_LAST_BYTE;
        return true;
    }
    if (rx_parser_accept(parser, "x"))
        return parse_digits(parser, 16, 2, character) ||
               rx_report_error(parser->report, escape, "expected one or two hex digits after \\x");
    if (parser->spec->unicode && rx_parser_accept(parser, "u"))
        return parse_code_point(parser, escape, character);
    warn_of_other_dialects(parser, escape);
    return parse_plain(parser, character);
}

bool rx_parse_character(rx_parser *parser, uint32_t *character)
{
    return rx_parser_peek(parser, 0) == '\\' ? parse_escape(parser, character)
                                             : parse_plain(parser, character);
}
