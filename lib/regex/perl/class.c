/* Sets of characters: brackets, and the escapes that stand for a set.
 *
 * The dialects differ in how they ignore case. PCRE2 folds only the characters and ranges that are
 * spelled out. Onigmo folds the whole set before its last negation, but lets no set that is limited
 * to ASCII fold across that limit: (?i)[k] holds the Kelvin sign, and (?i)[\w] does not. */
#include "regex/perl/parser.h"

#include <string.h>

typedef struct members {
    rx_charset all;
    rx_charset folding; /* those that fold freely */
} members;

static bool parse_brackets(rx_perl_parser *parser, members *out, bool *negated);

static void free_members(members *set)
{
    rx_charset_free(&set->all);
    rx_charset_free(&set->folding);
}

static void negate(rx_charset *set)
{
    rx_charset_negate(set, RX_LAST_CODE_POINT);
}

/* Leaves `other` negated. */
static void intersect(rx_charset *set, rx_charset *other)
{
    negate(other);
    rx_charset_subtract(set, other);
}

/* Moves a named set into `out`. A large one costs as much as if it were written out. */
static bool add_named(rx_perl_parser *parser, members *out, rx_span at, rx_charset *set,
                      bool negated, bool folds)
{
    if (negated)
        negate(set);
    rx_charset_add_all(&out->all, set);
    if (folds)
        rx_charset_add_all(&out->folding, set);
    size_t size = set->ranges.count;
    rx_charset_free(set);
    return rx_perl_charge(parser, size, at);
}

/* property = "\" [pP] ("{" "^"? name "}" | letter) */
static bool parse_property(rx_perl_parser *parser, rx_charset *set, bool *negated)
{
    rx_span escape = parser->rest;
    *negated = rx_perl_peek(parser, 1) == 'P';
    rx_perl_skip(parser, 2);
    rx_span name = {escape.source, parser->rest.start, parser->rest.start + 1};
    if (rx_perl_accept(parser, "{")) {
        *negated ^= rx_perl_accept(parser, "^");
        const char *brace = memchr(rx_span_text(parser->rest), '}', rx_span_size(parser->rest));
        if (!brace)
            return rx_report_error(parser->report, escape, "this property is never closed");
        name =
            (rx_span){escape.source, parser->rest.start, (uint32_t)(brace - escape.source->text)};
        rx_perl_skip(parser, rx_span_size(name));
    } else if (!rx_is_letter(rx_perl_peek(parser, 0))) {
        return rx_report_error(parser->report, escape, "expected a property, as in \\p{L}");
    }
    rx_perl_skip(parser, 1);
    return rx_add_property(parser->named_sets, set, rx_span_text(name), rx_span_size(name),
                           rx_perl_is_grok(parser)) ||
           rx_report_error(parser->report, name,
                           "the property '%.*s' is unknown, or is not supported", RX_QUOTED(name));
}

bool rx_perl_sees_set_escape(const rx_perl_parser *parser)
{
    if (rx_perl_peek(parser, 0) != '\\')
        return false;
    bool grok = rx_perl_is_grok(parser);
    switch (rx_to_lower(rx_perl_peek(parser, 1))) {
    case 'd':
    case 'h':
    case 's':
    case 'w': return true;
    case 'v': return !grok;
    case 'p': return !grok || rx_perl_peek(parser, 2) == '{';
    default: return false;
    }
}

/* set-escape = "\" [dDhHsSwWvV] | property */
static bool parse_named(rx_perl_parser *parser, rx_charset *set, bool *negated, bool in_brackets)
{
    int letter = rx_to_lower(rx_perl_peek(parser, 1));
    if (letter == 'p')
        return parse_property(parser, set, negated);
    *negated = letter != rx_perl_peek(parser, 1);
    rx_perl_skip(parser, 2);
    bool unicode = parser->flags & RX_PERL_UNICODE_ESCAPES;
    if (letter == 'd')
        rx_add_posix_class(parser->named_sets, set, RX_POSIX_DIGIT, unicode);
    else if (letter == 's')
        rx_add_posix_class(parser->named_sets, set, RX_POSIX_SPACE, unicode);
    else if (letter == 'w' && in_brackets)
        rx_add_posix_class(parser->named_sets, set, RX_POSIX_WORD, unicode);
    else if (letter == 'w')
        rx_add_word_characters(parser->named_sets, set, unicode);
    else if (letter == 'v')
        rx_add_vertical_space(set);
    else if (rx_perl_is_grok(parser))
        rx_add_posix_class(parser->named_sets, set, RX_POSIX_XDIGIT, false);
    else
        rx_add_horizontal_space(set);
    return true;
}

static bool sees_property(const rx_perl_parser *parser)
{
    return rx_to_lower(rx_perl_peek(parser, 1)) == 'p';
}

static bool add_set_escape(rx_perl_parser *parser, members *out)
{
    rx_span escape = parser->rest;
    bool folds = rx_perl_is_grok(parser) &&
                 (sees_property(parser) || (parser->flags & RX_PERL_UNICODE_ESCAPES));
    rx_charset set = {0};
    bool negated = false;
    bool ok = parse_named(parser, &set, &negated, true) &&
              add_named(parser, out, escape, &set, negated, folds);
    rx_charset_free(&set);
    return ok;
}

static uint32_t posix_class_size(const rx_perl_parser *parser)
{
    if (rx_perl_sees(parser, "[:<:]") || rx_perl_sees(parser, "[:>:]"))
        return 5;
    uint32_t size = rx_posix_class_size(rx_span_text(parser->rest));
    return size <= rx_span_size(parser->rest) ? size : 0;
}

/* posix-class = "[:" "^"? name ":]" */
static bool add_posix_class(rx_perl_parser *parser, members *out)
{
    rx_span opening = parser->rest;
    uint32_t size = posix_class_size(parser);
    bool negated = rx_perl_peek(parser, 2) == '^';
    rx_span name = {opening.source, opening.start + 2 + negated, opening.start + size - 2};
    rx_posix_class which = rx_find_posix_class(rx_span_text(name), rx_span_size(name));
    if (which == RX_POSIX_COUNT)
        return rx_report_error(parser->report, name,
                               "the class '%.*s' is unknown, or is not supported", RX_QUOTED(name));
    rx_perl_skip(parser, size);
    if (!rx_perl_is_grok(parser) && (parser->flags & RX_PERL_CASELESS) &&
        (which == RX_POSIX_LOWER || which == RX_POSIX_UPPER))
        which = RX_POSIX_ALPHA;
    bool unicode = parser->flags & RX_PERL_UNICODE_CLASSES;
    rx_charset set = {0};
    rx_add_posix_class(parser->named_sets, &set, which, unicode);
    return add_named(parser, out, opening, &set, negated, unicode && which != RX_POSIX_ASCII);
}

static bool add_nested(rx_perl_parser *parser, members *out)
{
    members inner = {0};
    bool negated = false;
    bool ok = rx_perl_descend(parser, parser->rest) && parse_brackets(parser, &inner, &negated);
    parser->nesting--;
    if (negated) {
        negate(&inner.all);
        negate(&inner.folding);
    }
    rx_charset_add_all(&out->all, &inner.all);
    rx_charset_add_all(&out->folding, &inner.folding);
    free_members(&inner);
    return ok;
}

static void skip_trivia(rx_perl_parser *parser)
{
    bool skips_blanks = parser->flags & RX_PERL_EXTENDED_MORE;
    while (rx_perl_skip_quote_mark(parser) ||
           (skips_blanks && !parser->quoting &&
            (rx_perl_accept(parser, " ") || rx_perl_accept(parser, "\t"))))
        continue;
}

static bool sees_set(const rx_perl_parser *parser)
{
    return !parser->quoting && (rx_perl_sees_set_escape(parser) || posix_class_size(parser) > 0 ||
                                (rx_perl_is_grok(parser) && rx_perl_sees(parser, "[")));
}

static bool sees_union_end(const rx_perl_parser *parser)
{
    return rx_perl_peek(parser, 0) == RX_PERL_END ||
           (!parser->quoting &&
            (rx_perl_sees(parser, "]") || (rx_perl_is_grok(parser) && rx_perl_sees(parser, "&&"))));
}

/* collating-element = "[." [^]]* ".]" | "[=" [^]]* "=]" */
static bool sees_collating_element(const rx_perl_parser *parser)
{
    enum { LONGEST_ELEMENT = 64 };
    if (!rx_perl_sees(parser, "[.") && !rx_perl_sees(parser, "[="))
        return false;
    const char *text = rx_span_text(parser->rest);
    const char *closing = memchr(text, ']', RX_MIN(rx_span_size(parser->rest), LONGEST_ELEMENT));
    return closing && closing - text > 2 && closing[-1] == text[1];
}

static bool parse_character(rx_perl_parser *parser, uint32_t *character)
{
    if (parser->quoting)
        return rx_perl_take_character(parser, character);
    if (rx_perl_sees(parser, "\\"))
        return rx_perl_parse_escaped_character(parser, character);
    if (sees_collating_element(parser))
        return rx_perl_refuse(parser, parser->rest, "collating elements") != NULL;
    if (rx_perl_sees_reference(parser) &&
        rx_definitions_find(parser->definitions, rx_referenced_name(parser->rest)))
        return rx_perl_refuse(parser, parser->rest, "references within brackets") != NULL;
    return rx_perl_take_character(parser, character);
}

/* range = character ("-" character)? */
static bool add_range(rx_perl_parser *parser, members *out)
{
    rx_span opening = parser->rest;
    uint32_t first = 0;
    if (!parse_character(parser, &first))
        return false;
    uint32_t last = first;
    skip_trivia(parser);
    rx_span hyphen = parser->rest;
    if (!parser->quoting && rx_perl_accept(parser, "-")) {
        skip_trivia(parser);
        if (sees_union_end(parser)) {
            parser->rest = hyphen;
            parser->quoting = false;
        } else if (sees_set(parser)) {
            return rx_report_error(parser->report, hyphen,
                                   "a range cannot end in a set; to match a hyphen, write \\-");
        } else if (!parse_character(parser, &last)) {
            return false;
        }
    }
    if (first > last)
        return rx_report_error(parser->report, opening, "this range runs backwards");
    rx_charset_add(&out->all, first, last);
    rx_charset_add(&out->folding, first, last);
    return true;
}

/* member = set-escape | posix-class | brackets | range
 * Only Onigmo nests brackets. */
static bool add_member(rx_perl_parser *parser, members *out)
{
    if (!sees_set(parser))
        return add_range(parser, out);
    if (!rx_perl_sees(parser, "["))
        return add_set_escape(parser, out);
    return posix_class_size(parser) > 0 ? add_posix_class(parser, out) : add_nested(parser, out);
}

/* union = member*
 * A "]" that comes first in the brackets is a member. */
static bool parse_union(rx_perl_parser *parser, members *out, bool comes_first)
{
    if (comes_first && rx_perl_sees(parser, "]") && !add_range(parser, out))
        return false;
    for (skip_trivia(parser); !sees_union_end(parser); skip_trivia(parser))
        if (!add_member(parser, out))
            return false;
    return true;
}

/* brackets = "[" "^"? union ("&&" union)* "]"
 * The negation is left to the caller. */
static bool parse_brackets(rx_perl_parser *parser, members *out, bool *negated)
{
    rx_span opening = parser->rest;
    rx_perl_skip(parser, 1);
    skip_trivia(parser);
    *negated = !parser->quoting && rx_perl_accept(parser, "^");
    skip_trivia(parser);
    bool ok = parse_union(parser, out, true);
    while (ok && rx_perl_accept(parser, "&&")) {
        members other = {0};
        ok = parse_union(parser, &other, false) &&
             rx_perl_charge(parser, out->all.ranges.count, opening);
        intersect(&out->all, &other.all);
        intersect(&out->folding, &other.folding);
        free_members(&other);
    }
    return ok && (rx_perl_accept(parser, "]") ||
                  rx_report_error(parser->report, opening,
                                  "this '[' is never closed; to match one, write \\["));
}

/* Folds the part of the set that lies outside `excluded`, and keeps the result outside it too. */
static void fold_outside(rx_unicode *unicode, rx_charset *set, rx_range excluded)
{
    const rx_charset other = {.ranges = {&excluded, 1, 1}};
    rx_charset part = {0};
    rx_charset_add_all(&part, set);
    rx_charset_subtract(&part, &other);
    rx_unicode_add_other_cases(unicode, &part);
    rx_charset_subtract(&part, &other);
    rx_charset_add_all(set, &part);
    rx_charset_free(&part);
}

static void fold(rx_perl_parser *parser, members *set)
{
    rx_unicode *unicode = &parser->named_sets->unicode;
    if (rx_perl_is_grok(parser)) {
        intersect(&set->folding, &set->all);
        negate(&set->all);
        fold_outside(unicode, &set->all, (rx_range){0, RX_LAST_ASCII});
        fold_outside(unicode, &set->all, (rx_range){RX_LAST_ASCII + 1, RX_LAST_CODE_POINT});
    }
    rx_unicode_add_other_cases(unicode, &set->folding);
    rx_charset_add_all(&set->all, &set->folding);
}

static rx_syntax *finish(rx_perl_parser *parser, rx_span opening, rx_charset *set, bool negated)
{
    if (negated)
        negate(set);
    return rx_perl_set(parser, opening, rx_alphabet_take(parser->alphabet, set));
}

/* class = brackets */
rx_syntax *rx_perl_parse_class(rx_perl_parser *parser)
{
    rx_span opening = parser->rest;
    if (!rx_perl_is_grok(parser) && posix_class_size(parser) > 0)
        return rx_perl_fail(parser, opening, "a POSIX class goes in brackets, as in [[:alpha:]]");
    members set = {0};
    bool negated = false;
    bool ok = parse_brackets(parser, &set, &negated);
    if (ok && (parser->flags & RX_PERL_CASELESS))
        fold(parser, &set);
    rx_syntax *node = ok ? finish(parser, opening, &set.all, negated) : NULL;
    free_members(&set);
    return node;
}

rx_syntax *rx_perl_parse_set_escape(rx_perl_parser *parser)
{
    rx_span escape = parser->rest;
    bool folds =
        rx_perl_is_grok(parser) && sees_property(parser) && (parser->flags & RX_PERL_CASELESS);
    rx_charset set = {0};
    bool negated = false;
    bool ok = parse_named(parser, &set, &negated, false) &&
              rx_perl_charge(parser, set.ranges.count, escape);
    if (ok && folds)
        rx_unicode_add_other_cases(&parser->named_sets->unicode, &set);
    rx_syntax *node = ok ? finish(parser, escape, &set, negated) : NULL;
    rx_charset_free(&set);
    return node;
}

rx_syntax *rx_perl_any(rx_perl_parser *parser, rx_span opening, bool newline)
{
    rx_charset left_out = {0};
    if (!newline)
        rx_charset_add(&left_out, '\n', '\n');
    return finish(parser, opening, &left_out, true);
}
