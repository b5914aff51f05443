/* The operators of a pattern, by recursive descent. */
#include "regex/perl/parser.h"

#include <limits.h>

typedef struct quantifier {
    uint32_t least, most;
    bool braced, exact; /* written {n,m} or {n} */
} quantifier;

static bool skip_blank(rx_perl_parser *parser)
{
    static const char *const pcre_blanks[] = {"\v",           "\xC2\x85",     "\xE2\x80\x8E",
                                              "\xE2\x80\x8F", "\xE2\x80\xA8", "\xE2\x80\xA9"};
    if (rx_perl_sees_one_of(parser, " \t\n\f\r")) {
        rx_perl_skip(parser, 1);
        return true;
    }
    for (size_t i = 0; i < RX_COUNT_OF(pcre_blanks) && !rx_perl_is_grok(parser); i++)
        if (rx_perl_accept(parser, pcre_blanks[i]))
            return true;
    return false;
}

/* comment = "(?#" [^)]* ")"
 * In Onigmo's, a backslash hides the next character. */
static bool skip_comment(rx_perl_parser *parser)
{
    rx_span opening = parser->rest;
    while (!rx_perl_accept(parser, ")")) {
        if (rx_perl_is_grok(parser))
            rx_perl_accept(parser, "\\");
        if (rx_perl_peek(parser, 0) == RX_PERL_END)
            return rx_report_error(parser->report, opening, "this comment is never closed");
        rx_perl_skip(parser, 1);
    }
    return true;
}

/* Skips what means nothing: comments, \Q and \E, and under (?x) blanks. */
static bool skip_trivia(rx_perl_parser *parser)
{
    bool extended = parser->flags & RX_PERL_EXTENDED;
    for (;;) {
        if (rx_perl_skip_quote_mark(parser))
            continue;
        if (parser->quoting)
            return true;
        if (rx_perl_sees(parser, "(?#")) {
            if (!skip_comment(parser))
                return false;
        } else if (extended && rx_perl_sees(parser, "#")) {
            while (rx_perl_peek(parser, 0) != RX_PERL_END && !rx_perl_sees(parser, "\n"))
                rx_perl_skip(parser, 1);
        } else if (!extended || !skip_blank(parser)) {
            return true;
        }
    }
}

/* counts = "{" (number | number "," number? | "," number) "}"
 * Any other brace is a literal, and so is the last form in PCRE2. */
static bool take_counts(rx_perl_parser *parser, quantifier *q)
{
    rx_span opening = parser->rest;
    if (!rx_perl_accept(parser, "{"))
        return false;
    bool has_least = rx_perl_take_number(parser, 10, UINT_MAX, &q->least) > 0;
    bool has_comma = rx_perl_accept(parser, ",");
    bool has_most = rx_perl_take_number(parser, 10, UINT_MAX, &q->most) > 0;
    if (rx_perl_accept(parser, "}") && (has_least || (has_most && rx_perl_is_grok(parser)))) {
        q->braced = true;
        q->exact = !has_comma;
        if (!has_most)
            q->most = has_comma ? RX_UNBOUNDED : q->least;
        return true;
    }
    parser->rest = opening;
    return false;
}

/* quantifier = "*" | "+" | "?" | counts */
static bool take_quantifier(rx_perl_parser *parser, quantifier *q)
{
    if (parser->quoting)
        return false;
    if (rx_perl_accept(parser, "*"))
        *q = (quantifier){.least = 0, .most = RX_UNBOUNDED};
    else if (rx_perl_accept(parser, "+"))
        *q = (quantifier){.least = 1, .most = RX_UNBOUNDED};
    else if (rx_perl_accept(parser, "?"))
        *q = (quantifier){.least = 0, .most = 1};
    else
        return take_counts(parser, q);
    return true;
}

/* mode = "?" | "+"
 * In Onigmo, {n}? and {n,m}+ are two quantifiers each. */
static rx_syntax *parse_mode(rx_perl_parser *parser, rx_span at, rx_syntax *operand, quantifier q)
{
    if (q.least > q.most)
        return rx_perl_fail(parser, at, "the counts of this repeat are in the wrong order");
    bool grok = rx_perl_is_grok(parser);
    if (!rx_report_within(parser->report, RELEX_OPTION_MAX_REPEAT,
                          q.most == RX_UNBOUNDED ? q.least : q.most, at,
                          "this repeat count is too large") ||
        (!grok && !skip_trivia(parser)))
        return NULL;
    bool open = !parser->quoting;
    bool lazy = open && !(grok && q.exact) && rx_perl_accept(parser, "?");
    bool possessive = open && !lazy && !(grok && q.braced) && rx_perl_accept(parser, "+");

    rx_syntax *repeat = rx_perl_parent(parser, at, RX_SYNTAX_REPEAT, &operand, 1);
    if (!repeat)
        return NULL;
    repeat->repeat.least = q.least;
    repeat->repeat.most = q.most;
    repeat->repeat.lazy = !possessive && lazy != ((parser->flags & RX_PERL_UNGREEDY) != 0);
    return possessive ? rx_perl_parent(parser, at, RX_SYNTAX_ATOMIC, &repeat, 1) : repeat;
}

static rx_syntax *parse_literal(rx_perl_parser *parser)
{
    rx_span opening = parser->rest;
    uint32_t character = 0;
    return rx_perl_take_character(parser, &character) ? rx_perl_literal(parser, opening, character)
                                                      : NULL;
}

/* atom = group | class | escape | reference | "." | "^" | "$" | character */
static rx_syntax *parse_atom(rx_perl_parser *parser)
{
    rx_span opening = parser->rest;
    bool by_line = parser->flags & RX_PERL_MULTILINE;
    if (parser->quoting)
        return parse_literal(parser);
    if (rx_perl_sees(parser, "("))
        return rx_perl_parse_group(parser);
    if (rx_perl_sees(parser, "["))
        return rx_perl_parse_class(parser);
    if (rx_perl_sees(parser, "\\"))
        return rx_perl_parse_escape(parser);
    if (rx_perl_sees_reference(parser))
        return rx_perl_parse_reference(parser);
    if (rx_perl_accept(parser, "."))
        return rx_perl_any(parser, opening, parser->flags & RX_PERL_DOT_ALL);
    if (rx_perl_accept(parser, "^"))
        return rx_perl_anchor(parser, opening,
                              by_line ? RX_ANCHOR_LINE_START : RX_ANCHOR_TEXT_START);
    if (rx_perl_accept(parser, "$"))
        return rx_perl_anchor(parser, opening,
                              by_line ? RX_ANCHOR_LINE_END : RX_ANCHOR_LAST_LINE_END);
    if (take_quantifier(parser, &(quantifier){0}))
        return rx_perl_fail(parser, opening, "there is nothing here to repeat");
    if (rx_perl_sees(parser, "{,") && rx_is_digit(rx_perl_peek(parser, 2)) &&
        !rx_perl_is_grok(parser))
        rx_warn(rx_perl_warnings(parser), opening,
                "'{,' matches itself, as in PCRE2 10.42; for a repeat, write {0,n}");
    return parse_literal(parser);
}

/* piece = atom (quantifier mode?)*
 * Only Onigmo stacks quantifiers. In PCRE2 the second has nothing to repeat. */
static rx_syntax *parse_piece(rx_perl_parser *parser)
{
    if (!parser->quoting && rx_perl_sees_bare_flags(parser))
        return rx_perl_parse_group(parser);
    rx_syntax *piece = parse_atom(parser);
    do {
        if (!piece || !skip_trivia(parser))
            return NULL;
        rx_span at = parser->rest;
        quantifier q;
        if (!take_quantifier(parser, &q))
            break;
        piece = parse_mode(parser, at, piece, q);
    } while (rx_perl_is_grok(parser));
    return piece;
}

/* Pushes an operand of a list, or its children if it is such a list itself. */
static bool push(rx_perl_parser *parser, rx_syntax_type list, rx_syntax *operand)
{
    if (!operand)
        return false;
    if (operand->type != list)
        return RX_APPEND(parser->report, &parser->operands, operand);
    for (uint32_t i = 0; i < operand->child_count; i++)
        if (!RX_APPEND(parser->report, &parser->operands, operand->children[i]))
            return false;
    return true;
}

/* Takes the operands from `base` on, as one node. */
static rx_syntax *reduce(rx_perl_parser *parser, rx_span opening, rx_syntax_type list, size_t base)
{
    size_t count = parser->operands.count - base;
    parser->operands.count = base;
    if (count == 1)
        return parser->operands.items[base];
    return rx_perl_parent(parser, opening, list, count ? parser->operands.items + base : NULL,
                          count);
}

/* sequence = piece* */
static rx_syntax *parse_sequence(rx_perl_parser *parser)
{
    rx_span opening = parser->rest;
    size_t base = parser->operands.count;
    while (skip_trivia(parser)) {
        if (rx_perl_peek(parser, 0) == RX_PERL_END ||
            (!parser->quoting && rx_perl_sees_one_of(parser, "|)")))
            return reduce(parser, opening, RX_SYNTAX_SEQUENCE, base);
        if (!push(parser, RX_SYNTAX_SEQUENCE, parse_piece(parser)))
            break;
    }
    return NULL;
}

/* choice = sequence ("|" sequence)* */
rx_syntax *rx_perl_parse_choice(rx_perl_parser *parser)
{
    rx_span opening = parser->rest;
    size_t base = parser->operands.count;
    do {
        if (!push(parser, RX_SYNTAX_CHOICE, parse_sequence(parser)))
            return NULL;
    } while (rx_perl_accept(parser, "|"));
    return reduce(parser, opening, RX_SYNTAX_CHOICE, base);
}

/* pattern = choice */
rx_syntax *rx_perl_parse_rest(rx_perl_parser *parser)
{
    if (!rx_perl_charge(parser, rx_span_size(parser->rest), parser->rest))
        return NULL;
    rx_syntax *tree = rx_perl_parse_choice(parser);
    if (tree && rx_perl_peek(parser, 0) != RX_PERL_END)
        return rx_perl_fail(parser, parser->rest,
                            "this ')' closes nothing; to match one, write \\)");
    return tree;
}

/* Definitions that double at each step are refused here, before any is written out. */
static bool has_room(rx_perl_parser *parser, rx_span pattern)
{
    uint32_t depth = (uint32_t)parser->report->options->value[RELEX_OPTION_MAX_NESTING];
    uint64_t size = rx_definitions_measure(parser->definitions, pattern, depth);
    if (!rx_perl_charge(parser, size, pattern))
        return false;
    parser->written_out -= size;
    return true;
}

rx_syntax *rx_perl_parse(rx_perl_parser *parser, rx_span pattern, unsigned flags)
{
    rx_arena_free(&parser->scratch);
    parser->operands.count = parser->captures.count = 0;
    parser->groups = parser->nesting = 0;
    parser->rest = pattern;
    parser->via = NULL;
    parser->flags = flags;
    parser->quoting = parser->quiet = false;
    if (rx_perl_is_grok(parser) && !has_room(parser, pattern))
        return NULL;
    rx_syntax *tree = rx_perl_parse_rest(parser);
    if (!tree)
        rx_note_references(parser->report, parser->via);
    return tree;
}
