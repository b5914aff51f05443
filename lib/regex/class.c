/* Whatever matches one character: literals, the dot, classes and their arithmetic.
 * Where case is ignored, a set is folded first and negated after. */
#include "regex/parser.h"

#include <string.h>

static bool is_caseless(const rx_parser *parser)
{
    return parser->flags & RX_FLAG_CASELESS;
}

static void negate(const rx_parser *parser, rx_charset *set)
{
    rx_charset_negate(set, parser->spec->unicode ? RX_LAST_CODE_POINT : RX_LAST_BYTE);
}

/* As in flex, a range of bytes folds only when its ends are letters of one case. */
static void add_range(const rx_parser *parser, rx_charset *set, uint32_t first, uint32_t last)
{
    enum { CASE_BIT = 'a' - 'A' };
    rx_charset_add(set, first, last);
    if (is_caseless(parser) && ((rx_is_upper((int)first) && rx_is_upper((int)last)) ||
                                (rx_is_lower((int)first) && rx_is_lower((int)last))))
        rx_charset_add(set, first ^ CASE_BIT, last ^ CASE_BIT);
}

static void fold_and_negate(rx_parser *parser, rx_charset *set, bool negated)
{
    if (is_caseless(parser) && parser->spec->unicode)
        rx_unicode_add_other_cases(&parser->unicode, set);
    if (negated)
        negate(parser, set);
}

/* Frees the set. */
static const rx_node *to_node(rx_parser *parser, rx_charset *set, bool parsed)
{
    const rx_node *node = parsed ? rx_encode(&parser->encoder, set) : NULL;
    rx_charset_free(set);
    return node;
}

const rx_node *rx_parser_literal(rx_parser *parser, uint32_t character)
{
    const rx_node *uncached = NULL;
    const rx_node **node =
        character <= RX_LAST_BYTE ? &parser->literals[is_caseless(parser)][character] : &uncached;
    if (!*node) {
        rx_charset set = {0};
        add_range(parser, &set, character, character);
        fold_and_negate(parser, &set, false);
        *node = to_node(parser, &set, true);
    }
    return *node;
}

const rx_node *rx_parse_literal(rx_parser *parser)
{
    uint32_t character = 0;
    return rx_parse_character(parser, &character) ? rx_parser_literal(parser, character) : NULL;
}

const rx_node *rx_parse_dot(rx_parser *parser)
{
    rx_parser_skip(parser, 1);
    rx_charset set = {0};
    if (!(parser->flags & RX_FLAG_DOT_ALL))
        rx_charset_add(&set, '\n', '\n');
    negate(parser, &set);
    return to_node(parser, &set, true);
}

/* Each is a run of pairs: the first and last character of a range. NUL is cntrl too. */
static const char *posix_ranges(const char *name, size_t size)
{
    static const struct {
        const char *name, *ranges;
    } classes[] = {
        {"alnum", "09AZaz"}, {"alpha", "AZaz"},     {"blank", "\t\t  "}, {"cntrl", "\1\37\177\177"},
        {"digit", "09"},     {"graph", "!~"},       {"lower", "az"},     {"print", " ~"},
        {"upper", "AZ"},     {"punct", "!/:@[`{~"}, {"space", "\t\r  "}, {"xdigit", "09AFaf"},
    };
    for (size_t i = 0; i < RX_COUNT_OF(classes); i++)
        if (rx_is_keyword(name, size, classes[i].name))
            return classes[i].ranges;
    return NULL;
}

static uint32_t posix_class_size(const rx_parser *parser)
{
    uint32_t size = rx_posix_class_size(rx_span_text(parser->frame.rest));
    return size <= rx_span_size(parser->frame.rest) ? size : 0;
}

/* posix-class = "[:" "^"? name ":]" */
static bool parse_posix_class(rx_parser *parser, rx_charset *set)
{
    rx_span whole = parser->frame.rest;
    whole.end = whole.start + posix_class_size(parser);
    bool negated = rx_parser_peek(parser, 2) == '^';
    const char *name = rx_span_text(whole) + 2 + negated;
    const char *ranges = posix_ranges(name, rx_span_size(whole) - 4 - negated);
    rx_parser_skip(parser, rx_span_size(whole));
    if (!ranges)
        return rx_report_error(parser->report, whole, "unknown class '%.*s'", RX_QUOTED(whole));

    if (negated && is_caseless(parser) &&
        (rx_starts_with(name, "lower") || rx_starts_with(name, "upper"))) {
        rx_warn(rx_parser_warnings(parser), whole,
                "'%.*s' matches nothing where case is ignored; write [:^alpha:]", RX_QUOTED(whole));
        rx_flex_warns_too(rx_parser_warnings(parser));
        return true;
    }
    if (rx_starts_with(name, "cntrl"))
        rx_charset_add(set, 0, 0);
    for (; *ranges; ranges += 2)
        add_range(parser, set, (uint32_t)ranges[0], (uint32_t)ranges[1]);
    fold_and_negate(parser, set, negated);
    return true;
}

static bool sees_property(const rx_parser *parser)
{
    return parser->spec->unicode &&
           (rx_parser_sees(parser, "\\p") || rx_parser_sees(parser, "\\P"));
}

/* property = ("\p" | "\P") "{" name "}" */
static bool parse_property(rx_parser *parser, rx_charset *set)
{
    rx_span opening = parser->frame.rest;
    bool negated = rx_parser_peek(parser, 1) == 'P';
    rx_parser_skip(parser, 2);
    bool opened = rx_parser_accept(parser, "{");
    rx_span name = parser->frame.rest;
    while (rx_is_word(rx_parser_peek(parser, 0)))
        rx_parser_skip(parser, 1);
    name = rx_parser_since(parser, name);
    if (!opened || !rx_parser_accept(parser, "}"))
        return rx_report_error(parser->report, opening,
                               "expected a category or script in braces, as in \\p{Lu}");
    if (!rx_unicode_add_property(&parser->unicode, set, rx_span_text(name), rx_span_size(name)))
        return rx_report_error(parser->report, name, "unknown Unicode category or script '%.*s'",
                               RX_QUOTED(name));
    size_t work = set->ranges.count;
    fold_and_negate(parser, set, negated);
    return rx_parser_charge(parser, work, opening);
}

static bool sees_named_set(const rx_parser *parser)
{
    return posix_class_size(parser) > 0 || sees_property(parser);
}

/* named-set = posix-class | property */
static bool parse_named_set(rx_parser *parser, rx_charset *set)
{
    rx_charset named = {0};
    bool parsed =
        sees_property(parser) ? parse_property(parser, &named) : parse_posix_class(parser, &named);
    rx_charset_add_all(set, &named);
    rx_charset_free(&named);
    return parsed;
}

static bool is_cut_off(const rx_parser *parser, uint32_t ahead)
{
    int next = rx_parser_peek(parser, ahead);
    return next == RX_END_OF_FRAME || (next == '\n' && !parser->lone);
}

/* range = character ("-" character)? */
static bool parse_range(rx_parser *parser, rx_charset *set)
{
    rx_span opening = parser->frame.rest;
    uint32_t first = 0;
    if (!rx_parse_character(parser, &first))
        return false;
    uint32_t last = first;
    if (rx_parser_sees(parser, "-") && !rx_parser_sees(parser, "-]") && !is_cut_off(parser, 1)) {
        rx_parser_skip(parser, 1);
        if (sees_named_set(parser))
            return rx_report_error(parser->report, opening, "a range cannot end with a class");
        if (!rx_parse_character(parser, &last))
            return false;
    }
    if (first > last) {
        rx_span range = rx_parser_since(parser, opening);
        return rx_report_error(parser->report, range, "the range '%.*s' runs backwards",
                               RX_QUOTED(range));
    }
    add_range(parser, set, first, last);
    return true;
}

static void warn_of_non_ascii(const rx_parser *parser, rx_span text)
{
    while (text.start < text.end && (uint8_t)*rx_span_text(text) <= RX_LAST_ASCII)
        text.start++;
    if (text.start < text.end && !parser->spec->unicode)
        rx_warn(rx_parser_warnings(parser), text,
                "without %%option unicode a class matches one byte, not a whole non-ASCII "
                "character");
}

/* brackets = "[" "^"? (named-set | range)+ "]", where the first "]" is a character */
static bool parse_brackets(rx_parser *parser, rx_charset *set)
{
    rx_span opening = parser->frame.rest;
    rx_parser_skip(parser, 1);
    bool negated = rx_parser_accept(parser, "^");
    bool parsed = true;
    do {
        if (is_cut_off(parser, 0))
            return rx_report_error(parser->report, opening, "this '[' is never closed");
        parsed = sees_named_set(parser) ? parse_named_set(parser, set) : parse_range(parser, set);
    } while (parsed && !rx_parser_accept(parser, "]"));
    warn_of_non_ascii(parser, rx_parser_since(parser, opening));
    fold_and_negate(parser, set, negated);
    return parsed;
}

bool rx_parser_sees_class(const rx_parser *parser)
{
    return rx_parser_sees(parser, "[") || sees_property(parser);
}

/* operand = brackets | property */
static bool parse_operand(rx_parser *parser, rx_charset *set)
{
    if (!rx_parser_sees_class(parser))
        return rx_report_error(parser->report, parser->frame.rest,
                               "expected a class in brackets after the class operator");
    return (sees_property(parser) ? parse_property(parser, set) : parse_brackets(parser, set)) &&
           rx_parser_settle(parser, false);
}

/* class = operand (("{-}" | "{+}") operand)* */
const rx_node *rx_parse_class(rx_parser *parser)
{
    rx_charset set = {0};
    bool parsed = parse_operand(parser, &set);
    while (parsed && (rx_parser_sees(parser, "{-}") || rx_parser_sees(parser, "{+}"))) {
        bool subtracts = rx_parser_peek(parser, 1) == '-';
        rx_parser_skip(parser, 3);
        rx_charset other = {0};
        parsed = rx_parser_charge(parser, subtracts ? set.ranges.count : 0, parser->frame.rest) &&
                 rx_parser_settle(parser, false) && parse_operand(parser, &other);
        if (subtracts)
            rx_charset_subtract(&set, &other);
        else
            rx_charset_add_all(&set, &other);
        rx_charset_free(&other);
    }
    return to_node(parser, &set, parsed);
}
