/* All that starts with a parenthesis: groups, captures, looks and flags. */
#include "regex/perl/parser.h"

#include <string.h>

enum { UNICODE_FLAGS = RX_PERL_UNICODE_ESCAPES | RX_PERL_UNICODE_CLASSES };

/* body = choice ")"
 * The flags that it sets end with it. */
static rx_syntax *parse_body(rx_perl_parser *parser, rx_span opening, unsigned flags, bool closed)
{
    unsigned outer_flags = parser->flags;
    parser->flags = flags;
    rx_syntax *body = rx_perl_descend(parser, opening) ? rx_perl_parse_choice(parser) : NULL;
    if (body && closed && !rx_perl_accept(parser, ")"))
        return rx_perl_fail(parser, opening, "this '(' is never closed; to match one, write \\(");
    parser->nesting--;
    parser->flags = outer_flags;
    return body;
}

static rx_syntax *parse_plain_body(rx_perl_parser *parser, rx_span opening)
{
    return parse_body(parser, opening, parser->flags, true);
}

/* A negative look holds only where its body fails, so no group in it ever takes part. */
static rx_syntax *parse_look(rx_perl_parser *parser, rx_span opening, bool behind, bool negative)
{
    rx_syntax *body =
        parse_body(parser, opening, parser->flags | (negative ? RX_PERL_NO_FIELDS : 0), true);
    rx_syntax *look = rx_perl_parent(parser, opening, RX_SYNTAX_LOOK, &body, 1);
    if (look) {
        look->look.behind = behind;
        look->look.negative = negative;
        look->look.flags = parser->flags;
    }
    return look;
}

uint32_t rx_perl_declare(rx_perl_parser *parser, rx_span name, rx_capture_type type)
{
    parser->groups++;
    rx_capture capture = {rx_report_string(parser->report, name), type, name};
    if (capture.name && strcmp(capture.name, "_kind") == 0) {
        rx_perl_fail(parser, name,
                     "a capture cannot be named '_kind', which holds a record's kind");
        return RX_NO_ID;
    }
    if (!capture.name || !RX_APPEND(parser->report, &parser->captures, capture))
        return RX_NO_ID;
    return (uint32_t)parser->captures.count - 1;
}

rx_syntax *rx_perl_capture(rx_perl_parser *parser, rx_span opening, rx_syntax *child,
                           uint32_t number)
{
    if (parser->flags & RX_PERL_NO_FIELDS)
        return child;
    rx_syntax *capture = rx_perl_parent(parser, opening, RX_SYNTAX_CAPTURE, &child, 1);
    if (capture)
        capture->capture = number;
    return capture;
}

/* Onigmo takes nearly anything for a name, and Logstash's [a][b] counts on that. */
static bool sees_name_character(const rx_perl_parser *parser)
{
    int next = rx_perl_peek(parser, 0);
    if (rx_perl_is_grok(parser))
        return next >= ' ' && !rx_perl_sees_one_of(parser, ">')");
    return rx_is_word(next) || next > RX_LAST_ASCII;
}

/* named-group = ("(?<" name ">" | "(?P<" name ">" | "(?'" name "'") body */
static rx_syntax *parse_named_group(rx_perl_parser *parser, rx_span opening, const char *closing)
{
    rx_span name = parser->rest;
    while (sees_name_character(parser))
        if (!rx_perl_take_character(parser, &(uint32_t){0}))
            return NULL;
    name = rx_perl_since(parser, name);
    rx_capture_type type =
        rx_perl_is_grok(parser) ? rx_perl_split_group_name(parser, &name) : RX_CAPTURE_STRING;
    if (rx_span_size(name) == 0 || rx_is_digit(*rx_span_text(name)))
        return rx_perl_fail(parser, name, "expected the name of a group, which no digit may start");
    if (!rx_perl_accept(parser, closing)) {
        rx_report_error(parser->report, parser->rest, "expected %s after the name of the group",
                        *closing == '>' ? "'>'" : "a quote");
        return NULL;
    }
    uint32_t number = rx_perl_declare(parser, name, type);
    if (number == RX_NO_ID)
        return NULL;
    return rx_perl_capture(parser, opening, parse_plain_body(parser, opening), number);
}

/* branch-reset = "(?|" body
 * It only numbers groups, which matters once a name stands for a number. */
static rx_syntax *parse_branch_reset(rx_perl_parser *parser, rx_span opening)
{
    size_t captures = parser->captures.count;
    rx_syntax *body = parse_plain_body(parser, opening);
    if (body && parser->captures.count > captures)
        return rx_perl_refuse(parser, opening, "named groups within (?|...)");
    return body;
}

static unsigned switched(unsigned flags, unsigned which, bool on)
{
    return on ? flags | which : flags & ~which;
}

/* pcre-flag = [imnsxJU] | "xx"
 * A lone x ends an outer xx, but not one among the same flags, so (?xxx) is (?xx).
 * Unnamed groups never capture here and names may always repeat, so n and J change nothing. */
static bool take_pcre_flag(rx_perl_parser *parser, unsigned *flags, bool on, bool *saw_xx)
{
    if (rx_perl_accept(parser, "xx"))
        *flags = switched(*flags, RX_PERL_EXTENDED | RX_PERL_EXTENDED_MORE, *saw_xx = on);
    else if (rx_perl_accept(parser, "x"))
        *flags =
            switched(switched(*flags, RX_PERL_EXTENDED_MORE, on && *saw_xx), RX_PERL_EXTENDED, on);
    else if (rx_perl_accept(parser, "i"))
        *flags = switched(*flags, RX_PERL_CASELESS, on);
    else if (rx_perl_accept(parser, "m"))
        *flags = switched(*flags, RX_PERL_MULTILINE, on);
    else if (rx_perl_accept(parser, "s"))
        *flags = switched(*flags, RX_PERL_DOT_ALL, on);
    else if (rx_perl_accept(parser, "U"))
        *flags = switched(*flags, RX_PERL_UNGREEDY, on);
    else
        return rx_perl_accept(parser, "n") || rx_perl_accept(parser, "J");
    return true;
}

/* onigmo-flag = [imsx] | [adu], which cannot be switched off
 * Onigmo has no s, but the grok of Telegraf and Graylog has, with the meaning of Onigmo's m. */
static bool take_onigmo_flag(rx_perl_parser *parser, unsigned *flags, bool on)
{
    if (rx_perl_accept(parser, "i"))
        *flags = switched(*flags, RX_PERL_CASELESS, on);
    else if (rx_perl_accept(parser, "m") || rx_perl_accept(parser, "s"))
        *flags = switched(*flags, RX_PERL_DOT_ALL, on);
    else if (rx_perl_accept(parser, "x"))
        *flags = switched(*flags, RX_PERL_EXTENDED, on);
    else if (on && rx_perl_accept(parser, "a"))
        *flags = switched(*flags, UNICODE_FLAGS, false);
    else if (on && rx_perl_accept(parser, "u"))
        *flags = switched(*flags, UNICODE_FLAGS, true);
    else if (on && rx_perl_accept(parser, "d"))
        *flags = switched(*flags, UNICODE_FLAGS, false) | RX_PERL_UNICODE_CLASSES;
    else
        return false;
    return true;
}

/* flags = "^"? flag* ("-" flag*)? */
static unsigned take_flags(rx_perl_parser *parser)
{
    bool grok = rx_perl_is_grok(parser);
    unsigned flags = parser->flags;
    if (!grok && rx_perl_accept(parser, "^"))
        flags = switched(flags,
                         RX_PERL_CASELESS | RX_PERL_MULTILINE | RX_PERL_DOT_ALL | RX_PERL_EXTENDED |
                             RX_PERL_EXTENDED_MORE,
                         false);
    for (bool on = true, saw_xx = false;;) {
        if (on && rx_perl_accept(parser, "-"))
            on = false;
        else if (grok ? !take_onigmo_flag(parser, &flags, on)
                      : !take_pcre_flag(parser, &flags, on, &saw_xx))
            return flags;
    }
}

bool rx_perl_sees_bare_flags(const rx_perl_parser *parser)
{
    if (!rx_perl_sees(parser, "(?"))
        return false;
    for (uint32_t ahead = 2;; ahead++) {
        int next = rx_perl_peek(parser, ahead);
        if (!rx_is_letter(next) && next != '-' && next != '^')
            return next == ')';
    }
}

/* flag-group = "(?" flags ":" body | "(?" flags ")"
 * Bare flags last to the end of the enclosing group. Onigmo makes a group of that stretch, so that
 * a(?i)b|c is a(?i:b|c). */
static rx_syntax *parse_flag_group(rx_perl_parser *parser, rx_span opening)
{
    bool grok = rx_perl_is_grok(parser);
    unsigned flags = take_flags(parser);
    if (rx_perl_accept(parser, ":"))
        return parse_body(parser, opening, flags, true);
    if (!rx_perl_accept(parser, ")"))
        return rx_perl_fail(parser, parser->rest,
                            grok ? "expected ':', ')' or one of the flags i, m, s, x, a, d and u"
                                 : "expected ':', ')' or one of the flags i, m, n, s, x, J and U");
    if (grok)
        return parse_body(parser, opening, flags, false);
    parser->flags = flags;
    return rx_perl_parent(parser, opening, RX_SYNTAX_SEQUENCE, NULL, 0);
}

/* What the group that stands here is, if it is of a kind that is refused; else NULL. */
static const char *refused_group(const rx_perl_parser *parser)
{
    static const char recursion[] = "recursion and calls of groups";
    static const struct {
        const char *opening, *what;
    } refused[] = {
        {"(?(", "conditionals"},
        {"(?P=", "back-references"},
        {"(?P>", recursion},
        {"(?R", recursion},
        {"(?&", recursion},
        {"(?+", recursion},
        {"(?C", "callouts"},
        {"(?{", "callouts"},
        {"(?~", "absence operators"},
        {"(?*", "non-atomic look-arounds"},
        {"(?<*", "non-atomic look-arounds"},
        {"(*", "verbs and options of the form (*...)"},
    };
    for (size_t i = 0; i < RX_COUNT_OF(refused); i++)
        if (rx_perl_sees(parser, refused[i].opening))
            return refused[i].what;
    bool numbered = rx_perl_sees(parser, "(?") &&
                    rx_is_digit(rx_perl_peek(parser, rx_perl_sees(parser, "(?-") ? 3 : 2));
    return numbered ? recursion : NULL;
}

/* group = ("(" | "(?>" | "(?=" | "(?!" | "(?<=" | "(?<!") body
 *       | named-group | branch-reset | flag-group */
rx_syntax *rx_perl_parse_group(rx_perl_parser *parser)
{
    rx_span opening = parser->rest;
    const char *refused = refused_group(parser);
    if (refused)
        return rx_perl_refuse(parser, opening, refused);
    rx_perl_skip(parser, 1);
    if (!rx_perl_accept(parser, "?")) {
        parser->groups++;
        return parse_plain_body(parser, opening);
    }
    if (rx_perl_accept(parser, ">")) {
        rx_syntax *body = parse_plain_body(parser, opening);
        return rx_perl_parent(parser, opening, RX_SYNTAX_ATOMIC, &body, 1);
    }
    bool behind = rx_perl_accept(parser, "<");
    if (rx_perl_accept(parser, "="))
        return parse_look(parser, opening, behind, false);
    if (rx_perl_accept(parser, "!"))
        return parse_look(parser, opening, behind, true);
    if (behind || rx_perl_accept(parser, "P<"))
        return parse_named_group(parser, opening, ">");
    if (rx_perl_accept(parser, "'"))
        return parse_named_group(parser, opening, "'");
    if (!rx_perl_is_grok(parser) && rx_perl_accept(parser, "|"))
        return parse_branch_reset(parser, opening);
    return parse_flag_group(parser, opening);
}
