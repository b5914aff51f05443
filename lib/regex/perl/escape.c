/* Escapes, but for those that stand for a set. */
#include "regex/perl/parser.h"

#include <limits.h>
#include <string.h>
#include <unistr.h>

static bool check_code_point(rx_perl_parser *parser, rx_span escape, uint32_t character)
{
    return (character <= RX_LAST_CODE_POINT && !rx_is_surrogate(character)) ||
           rx_report_error(parser->report, escape, "this is not a Unicode character");
}

/* braced = digit+ "}" */
static bool parse_braced(rx_perl_parser *parser, rx_span escape, unsigned base, uint32_t *character)
{
    if (!rx_perl_take_number(parser, base, UINT_MAX, character) || !rx_perl_accept(parser, "}"))
        return rx_report_error(parser->report, escape, "expected one %s number in the braces",
                               base == 8 ? "octal" : "hex");
    return check_code_point(parser, escape, *character);
}

/* byte = "x" hex-digit{1,2} | octal-digit{1,3} */
static bool take_byte(rx_perl_parser *parser, uint32_t *value)
{
    return rx_perl_accept(parser, "x") ? rx_perl_take_number(parser, 16, 2, value)
                                       : rx_perl_take_number(parser, 8, 3, value);
}

/* To Onigmo such escapes are bytes, of which several may spell one character. */
static bool parse_bytes(rx_perl_parser *parser, rx_span escape, uint32_t *character)
{
    enum { INCOMPLETE = -2 };
    uint8_t bytes[4];
    size_t count = 0;
    int size = 0;
    do {
        uint32_t value = 0;
        if (!take_byte(parser, &value) || value > RX_LAST_BYTE)
            return rx_report_error(parser->report, escape, "expected a byte, as in \\x1B or \\033");
        bytes[count++] = (uint8_t)value;
        size = u8_mbtoucr(character, bytes, count);
    } while (size == INCOMPLETE && count < sizeof bytes && rx_perl_accept(parser, "\\"));
    return size > 0 ||
           rx_report_error(parser->report, escape,
                           "these bytes are not UTF-8; for a code point, write \\uHHHH");
}

/* control = "c" character */
static bool parse_control(rx_perl_parser *parser, rx_span escape, uint32_t *character)
{
    int next = rx_perl_peek(parser, 0);
    bool grok = rx_perl_is_grok(parser);
    if (next < ' ' || next > '~' || (grok && (next == '\\' || next == '?')))
        return rx_report_error(parser->report, escape, "expected a letter, as in \\cA");
    rx_perl_skip(parser, 1);
    *character = (uint32_t)(grok ? next & 0x1F : (rx_is_lower(next) ? next - 0x20 : next) ^ 0x40);
    return true;
}

static bool parse_pcre_character(rx_perl_parser *parser, rx_span escape, uint32_t *character)
{
    if (rx_perl_accept(parser, "o{"))
        return parse_braced(parser, escape, 8, character);
    if (rx_perl_accept(parser, "N{U+"))
        return parse_braced(parser, escape, 16, character);
    if (rx_perl_sees_one_of(parser, "x01234567")) {
        take_byte(parser, character);
        return true;
    }
    if (rx_is_letter(rx_perl_peek(parser, 0)))
        return rx_report_error(parser->report, escape, "'\\%c' has no meaning here",
                               rx_perl_peek(parser, 0));
    return rx_perl_take_character(parser, character);
}

static bool parse_onigmo_character(rx_perl_parser *parser, rx_span escape, uint32_t *character)
{
    if (rx_perl_accept(parser, "u{"))
        return parse_braced(parser, escape, 16, character);
    if (rx_perl_accept(parser, "u"))
        return rx_perl_take_number(parser, 16, 4, character) == 4
                   ? check_code_point(parser, escape, *character)
                   : rx_report_error(parser->report, escape, "expected four hex digits after \\u");
    if (rx_perl_accept(parser, "C-"))
        return parse_control(parser, escape, character);
    if (rx_perl_sees_one_of(parser, "x01234567"))
        return parse_bytes(parser, escape, character);
    int next = rx_perl_peek(parser, 0);
    if (next == 'C' || next == 'M' || rx_perl_sees(parser, "o{"))
        return rx_report_error(parser->report, escape, "'\\%c' is not supported here", next);
    if (rx_is_letter(next))
        rx_warn(rx_perl_warnings(parser), escape, "'\\%c' matches the letter '%c' in grok", next,
                next);
    return rx_perl_take_character(parser, character);
}

/* escaped-character = "\" ([abefnrtv] | byte | control | "x{" braced | character
 *                          | "o{" braced | "N{U+" braced      in PCRE2
 *                          | "u{" braced | "u" hex-digit{4})  in Onigmo */
bool rx_perl_parse_escaped_character(rx_perl_parser *parser, uint32_t *character)
{
    static const char letters[] = "abefnrtv";
    static const char controls[] = "\a\b\x1B\f\n\r\t\v";
    rx_span escape = parser->rest;
    rx_perl_skip(parser, 1);
    if (rx_perl_peek(parser, 0) == RX_PERL_END)
        return rx_report_error(parser->report, escape,
                               "nothing follows this backslash; to match one, write \\\\");
    if (rx_perl_sees_one_of(parser, letters)) {
        *character = (uint32_t)controls[strchr(letters, rx_perl_peek(parser, 0)) - letters];
        rx_perl_skip(parser, 1);
        return true;
    }
    if (rx_perl_accept(parser, "x{"))
        return parse_braced(parser, escape, 16, character);
    if (rx_perl_accept(parser, "c"))
        return parse_control(parser, escape, character);
    return rx_perl_is_grok(parser) ? parse_onigmo_character(parser, escape, character)
                                   : parse_pcre_character(parser, escape, character);
}

/* anchor = "\" [AGzZbB] */
static bool take_anchor(rx_perl_parser *parser, rx_anchor *anchor)
{
    bool unicode = parser->flags & RX_PERL_UNICODE_CLASSES;
    switch (rx_perl_peek(parser, 1)) {
    case 'A': *anchor = RX_ANCHOR_TEXT_START; break;
    case 'G': *anchor = RX_ANCHOR_SEARCH_START; break;
    case 'z': *anchor = RX_ANCHOR_TEXT_END; break;
    case 'Z': *anchor = RX_ANCHOR_LAST_LINE_END; break;
    case 'b': *anchor = unicode ? RX_ANCHOR_UNICODE_BOUNDARY : RX_ANCHOR_BOUNDARY; break;
    case 'B': *anchor = unicode ? RX_ANCHOR_NO_UNICODE_BOUNDARY : RX_ANCHOR_NO_BOUNDARY; break;
    default: return false;
    }
    rx_perl_skip(parser, 2);
    return true;
}

/* \R = (?>\r\n|\v) */
static rx_syntax *line_break(rx_perl_parser *parser, rx_span escape)
{
    rx_charset vertical = {0};
    rx_add_vertical_space(&vertical);
    rx_syntax *one = rx_perl_set(parser, escape, rx_alphabet_take(parser->alphabet, &vertical));
    rx_syntax *two[] = {rx_perl_literal(parser, escape, '\r'),
                        rx_perl_literal(parser, escape, '\n')};
    rx_syntax *either[] = {rx_perl_parent(parser, escape, RX_SYNTAX_SEQUENCE, two, 2), one};
    rx_syntax *choice = rx_perl_parent(parser, escape, RX_SYNTAX_CHOICE, either, 2);
    return rx_perl_parent(parser, escape, RX_SYNTAX_ATOMIC, &choice, 1);
}

/* A number of several digits is octal, unless there are that many groups. */
static bool sees_numbered_reference(rx_perl_parser *parser)
{
    rx_span escape = parser->rest;
    int first = rx_perl_peek(parser, 1);
    if (first < '1' || first > '9')
        return false;
    uint32_t number = 0;
    rx_perl_skip(parser, 1);
    rx_perl_take_number(parser, 10, UINT_MAX, &number);
    parser->rest = escape;
    return number < 10 || first >= '8' || number <= parser->groups;
}

/* What the escape that stands here is, if it is of a kind that is refused; else NULL. */
static const char *refused_escape(rx_perl_parser *parser)
{
    bool grok = rx_perl_is_grok(parser);
    int after = rx_perl_peek(parser, 2);
    bool names_group = after == '<' || after == '\'';
    switch (rx_perl_peek(parser, 1)) {
    case 'g':
        if (names_group)
            return "recursion and calls of groups";
        return grok ? NULL : "back-references";
    case 'k': return names_group || !grok ? "back-references" : NULL;
    case 'X': return "grapheme clusters (\\X)";
    case 'C': return grok ? NULL : "single code units (\\C)";
    case 'N':
        return !grok && after == '{' && rx_is_letter(rx_perl_peek(parser, 3)) &&
                       !rx_perl_sees(parser, "\\N{U+")
                   ? "the names of characters"
                   : NULL;
    default: return sees_numbered_reference(parser) ? "back-references" : NULL;
    }
}

/* escape = anchor | set-escape | "\K" | "\R" | "\N" | escaped-character */
rx_syntax *rx_perl_parse_escape(rx_perl_parser *parser)
{
    rx_span escape = parser->rest;
    const char *refused = refused_escape(parser);
    if (refused)
        return rx_perl_refuse(parser, escape, refused);
    rx_anchor anchor;
    if (take_anchor(parser, &anchor))
        return rx_perl_anchor(parser, escape, anchor);
    if (rx_perl_sees_set_escape(parser))
        return rx_perl_parse_set_escape(parser);
    if (rx_perl_accept(parser, "\\K"))
        return rx_perl_parent(parser, escape, RX_SYNTAX_KEEP, NULL, 0);
    if (rx_perl_accept(parser, "\\R"))
        return line_break(parser, escape);
    if (!rx_perl_is_grok(parser) && !rx_perl_sees(parser, "\\N{U+") &&
        rx_perl_accept(parser, "\\N"))
        return rx_perl_any(parser, escape, false);
    uint32_t character = 0;
    return rx_perl_parse_escaped_character(parser, &character)
               ? rx_perl_literal(parser, escape, character)
               : NULL;
}
