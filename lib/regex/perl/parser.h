/* The parser of grok and Perl patterns: its state, and what its files call in each other.
 *
 * One parser reads both dialects. A function that fails has reported why, and returns NULL or
 * false; the first error ends a pattern, and leaves `via` where it was found. */
#ifndef RX_REGEX_PERL_PARSER_H
#define RX_REGEX_PERL_PARSER_H

#include "regex/grammar.h"
#include "regex/perl/definitions.h"
#include "regex/perl/syntax.h"
#include "spec/ascii.h"

enum {
    RX_PERL_CASELESS = 1 << 0,
    RX_PERL_MULTILINE = 1 << 1, /* ^ and $ go by line */
    RX_PERL_DOT_ALL = 1 << 2,
    RX_PERL_EXTENDED = 1 << 3,      /* blanks and # comments are skipped */
    RX_PERL_EXTENDED_MORE = 1 << 4, /* and so are blanks in brackets */
    RX_PERL_UNGREEDY = 1 << 5,
    RX_PERL_UNICODE_ESCAPES = 1 << 6, /* \d, \s and \w reach beyond ASCII */
    RX_PERL_UNICODE_CLASSES = 1 << 7, /* \b and POSIX's classes do */
    RX_PERL_GROK = 1 << 8,
    RX_PERL_ONE_LINE = 1 << 9,  /* the text holds no newline */
    RX_PERL_NO_FIELDS = 1 << 10 /* named groups capture nothing */
};

enum { RX_PERL_END = -1 };

/* Ready once the first four members are set and the rest is zero. */
typedef struct rx_perl_parser {
    rx_report *report;
    rx_alphabet *alphabet;
    rx_named_sets *named_sets;
    rx_definitions *definitions;

    /* Of all patterns so far. */
    uint64_t written_out;                       /* bytes, with definitions and classes expanded */
    uint64_t atoms;                             /* each will take a state */
    rx_characters *ascii[2][RX_LAST_ASCII + 1]; /* literals, by whether they are caseless */

    /* Of this pattern. */
    rx_arena scratch; /* holds the syntax tree */
    RX_ARRAY(rx_syntax *) operands;
    RX_ARRAY(rx_capture) captures;
    uint32_t groups; /* that Perl would number */

    /* Of this place in it. */
    rx_span rest;
    const rx_origin *via;
    unsigned flags;
    uint32_t nesting;
    bool quoting; /* between \Q and \E */
    bool quiet;   /* this text has had its warnings */
} rx_perl_parser;

/* ---- parser.c: the cursor, the limits and new nodes ---- */

static inline int rx_perl_peek(const rx_perl_parser *parser, uint32_t ahead)
{
    return ahead < rx_span_size(parser->rest) ? (uint8_t)rx_span_text(parser->rest)[ahead]
                                              : RX_PERL_END;
}

static inline void rx_perl_skip(rx_perl_parser *parser, uint32_t count)
{
    parser->rest.start += count;
}

static inline rx_span rx_perl_since(const rx_perl_parser *parser, rx_span opening)
{
    return (rx_span){opening.source, opening.start, parser->rest.start};
}

static inline bool rx_perl_is_grok(const rx_perl_parser *parser)
{
    return parser->flags & RX_PERL_GROK;
}

static inline relex_diagnostics *rx_perl_warnings(const rx_perl_parser *parser)
{
    return parser->quiet ? NULL : parser->report->diagnostics;
}

bool rx_perl_sees(const rx_perl_parser *parser, const char *text);
bool rx_perl_sees_one_of(const rx_perl_parser *parser, const char *bytes);
bool rx_perl_accept(rx_perl_parser *parser, const char *text);

/* Reads one character of UTF-8, as it stands. */
bool rx_perl_take_character(rx_perl_parser *parser, uint32_t *character);

/* Reads up to `most` digits, and returns how many. The value saturates below RX_UNBOUNDED. */
unsigned rx_perl_take_number(rx_perl_parser *parser, unsigned base, unsigned most, uint32_t *value);

/* Skips a \Q or an \E. False if none stands here. */
bool rx_perl_skip_quote_mark(rx_perl_parser *parser);

/* Goes one level deeper; the caller comes back up. */
bool rx_perl_descend(rx_perl_parser *parser, rx_span at);
bool rx_perl_charge(rx_perl_parser *parser, uint64_t bytes, rx_span at);

rx_syntax *rx_perl_fail(rx_perl_parser *parser, rx_span at, const char *message);

/* Reports that `what`, a plural, are not supported. */
rx_syntax *rx_perl_refuse(rx_perl_parser *parser, rx_span at, const char *what);

/* Each of these nodes was written from `opening` up to the cursor. A NULL part gives NULL. */
rx_syntax *rx_perl_set(rx_perl_parser *parser, rx_span opening, rx_characters *set);
rx_syntax *rx_perl_literal(rx_perl_parser *parser, rx_span opening, uint32_t character);
rx_syntax *rx_perl_anchor(rx_perl_parser *parser, rx_span opening, rx_anchor anchor);
rx_syntax *rx_perl_parent(rx_perl_parser *parser, rx_span opening, rx_syntax_type type,
                          rx_syntax *const *children, size_t count);

void rx_perl_parser_free(rx_perl_parser *parser);

/* ---- pattern.c ---- */

/* Parses a pattern, in place of the last one and its captures. */
rx_syntax *rx_perl_parse(rx_perl_parser *parser, rx_span pattern, unsigned flags);

rx_syntax *rx_perl_parse_rest(rx_perl_parser *parser);
rx_syntax *rx_perl_parse_choice(rx_perl_parser *parser);

/* ---- group.c ---- */

rx_syntax *rx_perl_parse_group(rx_perl_parser *parser);

/* Whether flags that have no group of their own, such as (?i), stand here. */
bool rx_perl_sees_bare_flags(const rx_perl_parser *parser);

/* Declares the next capture, and returns its number, or RX_NO_ID after an error. */
uint32_t rx_perl_declare(rx_perl_parser *parser, rx_span name, rx_capture_type type);
rx_syntax *rx_perl_capture(rx_perl_parser *parser, rx_span opening, rx_syntax *child,
                           uint32_t number);

/* ---- reference.c ---- */

bool rx_perl_sees_reference(const rx_perl_parser *parser);
rx_syntax *rx_perl_parse_reference(rx_perl_parser *parser);

/* Cuts the name of a grok group down to its field, and returns the field's type. */
rx_capture_type rx_perl_split_group_name(rx_perl_parser *parser, rx_span *name);

/* ---- escape.c ---- */

/* An escape outside brackets. */
rx_syntax *rx_perl_parse_escape(rx_perl_parser *parser);

/* An escape that stands for one character. */
bool rx_perl_parse_escaped_character(rx_perl_parser *parser, uint32_t *character);

/* ---- class.c ---- */

rx_syntax *rx_perl_parse_class(rx_perl_parser *parser);

/* Whether an escape that stands for a set, such as \d, stands here; and that escape. */
bool rx_perl_sees_set_escape(const rx_perl_parser *parser);
rx_syntax *rx_perl_parse_set_escape(rx_perl_parser *parser);

/* Any character, with or without the newline. */
rx_syntax *rx_perl_any(rx_perl_parser *parser, rx_span opening, bool newline);

#endif
