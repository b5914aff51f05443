/* The operators and groups of a pattern, by recursive descent. */
#include "regex/parser.h"

#include <string.h>

/* A level of nesting takes a repeat, a capture, a choice and a sequence. The spare levels are for
 * the outermost of those and for the UTF-8 at the leaves. */
enum { HEIGHT_PER_NESTING = 4, SPARE_HEIGHT = 12, NODES_PER_STATE = 4 };

static const rx_node *parse_choice(rx_parser *parser);

static const rx_node *fail(rx_parser *parser, rx_span at, const char *message)
{
    rx_report_error(parser->report, at, "%s", message);
    return NULL;
}

/* Whether the spec stays within its limits if the node is added to it. */
static bool fits(rx_parser *parser, const rx_node *node, rx_span at)
{
    uint64_t states =
        RX_MAX(parser->letters + node->letters, (parser->nodes + node->nodes) / NODES_PER_STATE);
    uint32_t nesting = (RX_MAX(node->height, SPARE_HEIGHT) - SPARE_HEIGHT) / HEIGHT_PER_NESTING;
    return rx_report_within(
               parser->report, RELEX_OPTION_MAX_NFA_STATES,
               node->nodes == RX_UNBOUNDED ? UINT64_MAX : states, at,
               "the patterns are too large with repeats and definitions written out") &&
           rx_report_within(parser->report, RELEX_OPTION_MAX_NESTING, nesting, at,
                            "repeats nest too deeply");
}

static bool push(rx_parser *parser, const rx_node *node)
{
    return node && RX_APPEND(parser->report, &parser->operands, node);
}

/* Takes the operands from `base` on, as one node. */
static const rx_node *reduce(rx_parser *parser, rx_node_type type, size_t base, rx_span at)
{
    size_t count = parser->operands.count - base;
    parser->operands.count = base;
    const rx_node *node =
        rx_node_list(parser->report, type, count ? parser->operands.items + base : NULL, count);
    return node && fits(parser, node, at) ? node : NULL;
}

/* quoted = '"' character* '"' */
static const rx_node *parse_quoted(rx_parser *parser)
{
    rx_span opening = parser->frame.rest;
    size_t base = parser->operands.count;
    rx_parser_skip(parser, 1);
    while (!rx_parser_accept(parser, "\"")) {
        int next = rx_parser_peek(parser, 0);
        if (next == RX_END_OF_FRAME || (next == '\n' && !parser->lone))
            return fail(parser, opening, "this quote is never closed");
        if (!push(parser, rx_parse_literal(parser)))
            return NULL;
    }
    return reduce(parser, RX_NODE_SEQUENCE, base, opening);
}

/* flags = [isx]* ("-" [isx]*)? ":" */
static bool parse_flags(rx_parser *parser)
{
    static const char letters[] = {'i', 's', 'x'}; /* in the order of their bits */
    for (bool on = true; !rx_parser_accept(parser, ":"); rx_parser_skip(parser, 1)) {
        int next = rx_parser_peek(parser, 0);
        const char *letter = memchr(letters, rx_to_lower(next), sizeof letters);
        if (letter) {
            unsigned flag = 1U << (letter - letters);
            parser->flags = on ? parser->flags | flag : parser->flags & ~flag;
        } else if (next == '-' && on) {
            on = false;
        } else {
            return rx_report_error(parser->report, parser->frame.rest,
                                   "expected the flags i, s or x and then ':', as in (?i:abc)");
        }
    }
    return true;
}

static bool sees_look_around(const rx_parser *parser)
{
    return rx_parser_sees(parser, "(?=") || rx_parser_sees(parser, "(?!") ||
           rx_parser_sees(parser, "(?<=") || rx_parser_sees(parser, "(?<!");
}

/* group = "(" ("?<" capture-head | "?" flags)? choice ")" | "(?!)" */
static const rx_node *parse_group(rx_parser *parser)
{
    rx_span opening = parser->frame.rest;
    if (rx_parser_accept(parser, "(?!)"))
        return rx_node_bytes(parser->report, &(rx_byteset){0});
    if (sees_look_around(parser))
        return fail(parser, opening,
                    "lex has no look-around; to look ahead, end the rule with /context");

    unsigned outer_flags = parser->flags;
    uint32_t capture = RX_NO_ID;
    rx_parser_skip(parser, 1);
    if (rx_parser_accept(parser, "?<") ? !rx_parse_capture_head(parser, &capture)
                                       : rx_parser_accept(parser, "?") && !parse_flags(parser))
        return NULL;
    if (!rx_parser_check_nesting(parser, 1, opening))
        return NULL;
    parser->groups++;
    parser->nesting++;
    const rx_node *node = parse_choice(parser);
    if (node && !rx_parser_accept(parser, ")"))
        return fail(parser, opening, "this '(' is never closed");
    parser->groups--;
    parser->nesting--;
    parser->flags = outer_flags;
    return capture == RX_NO_ID ? node : rx_node_capture(parser->report, node, capture);
}

static bool sees_count(const rx_parser *parser)
{
    return rx_parser_peek(parser, 0) == '{' && rx_is_digit(rx_parser_peek(parser, 1));
}

/* Web pages turn the blanks before a pattern or an action into no-break spaces. */
static bool sees_false_blank(const rx_parser *parser)
{
    int after = rx_parser_peek(parser, 2);
    return rx_parser_peek(parser, 0) == 0xC2 && rx_parser_peek(parser, 1) == 0xA0 &&
           after != RX_END_OF_FRAME && !strchr("|)*+?", after);
}

/* Why the next character cannot start an atom, or NULL if it can. */
static const char *misplaced(const rx_parser *parser)
{
    int next = rx_parser_peek(parser, 0);
    if (next == '*' || next == '+' || next == '?' || sees_count(parser))
        return "there is nothing here to repeat; to match this character, put it in quotes";
    if (rx_parser_sees(parser, "{-}") || rx_parser_sees(parser, "{+}"))
        return "a class operator must follow a class in brackets";
    if (next == '{')
        return "expected {name} or a count such as {2,5}; to match a brace, put it in quotes";
    if (next == '}')
        return "this '}' closes nothing; to match a brace, put it in quotes";
    if (next == '/')
        return "trailing context cannot be inside a group or definition; to match '/', write \"/\"";
    if (parser->lone)
        return NULL;
    if (rx_is_blank(next))
        return "a blank in a definition must be quoted or escaped, and no comment may follow it";
    if (sees_false_blank(parser))
        return "this is a no-break space (U+00A0), not a blank; to match one, put it in quotes";
    if (rx_parser_sees(parser, "<<EOF>>"))
        return "<<EOF>> must be a whole pattern";
    return NULL;
}

/* These are literals in lex, but seldom meant as such. */
static void warn_of_literal(const rx_parser *parser)
{
    if (rx_parser_sees(parser, "\\b") && rx_span_size(parser->frame.rest) > 2)
        rx_warn(rx_parser_warnings(parser), parser->frame.rest,
                "'\\b' matches a backspace in lex, not a word boundary; write \"\\b\" to mean it");
    if (rx_parser_sees(parser, "\\B"))
        rx_warn(rx_parser_warnings(parser), parser->frame.rest,
                "'\\B' matches the letter 'B' in lex, which has no word boundaries");
}

/* atom = group | quoted | "." | class | reference | character */
static const rx_node *parse_atom(rx_parser *parser)
{
    switch (rx_parser_peek(parser, 0)) {
    case '(': return parse_group(parser);
    case '"': return parse_quoted(parser);
    case '.': return rx_parse_dot(parser);
    default: break;
    }
    if (rx_parser_sees_class(parser))
        return rx_parse_class(parser);
    if (rx_parser_sees_reference(parser))
        return rx_parse_reference(parser);
    const char *problem = misplaced(parser);
    if (problem)
        return fail(parser, parser->frame.rest, problem);
    warn_of_literal(parser);
    return rx_parse_literal(parser);
}

static bool parse_number(rx_parser *parser, uint32_t *number)
{
    rx_span opening = parser->frame.rest;
    uint64_t value = 0;
    for (; rx_is_digit(rx_parser_peek(parser, 0)); rx_parser_skip(parser, 1))
        value = RX_MIN(value * 10 + (uint64_t)(rx_parser_peek(parser, 0) - '0'), UINT32_MAX);
    *number = (uint32_t)value;
    return rx_report_within(parser->report, RELEX_OPTION_MAX_REPEAT, value, opening,
                            "this count is too large");
}

/* count = "{" number ("," number?)? "}" */
static bool parse_count(rx_parser *parser, uint32_t *least, uint32_t *most)
{
    rx_span opening = parser->frame.rest;
    rx_parser_skip(parser, 1);
    if (!parse_number(parser, least))
        return false;
    *most = rx_parser_accept(parser, ",") ? RX_UNBOUNDED : *least;
    if (rx_is_digit(rx_parser_peek(parser, 0)) && !parse_number(parser, most))
        return false;
    if (!rx_parser_accept(parser, "}"))
        return rx_report_error(parser->report, parser->frame.rest, "expected '}' after the count");
    return *least <= *most || rx_report_error(parser->report, opening,
                                              "the count {%u,%u} runs backwards", *least, *most);
}

/* repeat = "*" | "+" | "?" | count */
static const rx_node *parse_repeat(rx_parser *parser, const rx_node *operand)
{
    rx_span at = parser->frame.rest;
    int sign = rx_parser_peek(parser, 0);
    uint32_t least = sign == '+';
    uint32_t most = sign == '?' ? 1 : RX_UNBOUNDED;
    if (sign != '{')
        rx_parser_skip(parser, 1);
    else if (!parse_count(parser, &least, &most))
        return NULL;
    if (sign != '{' && rx_parser_sees(parser, "?"))
        rx_warn(rx_parser_warnings(parser), at,
                "'x%c?' means '(x%c)?' in lex, which has no lazy repeats: the longest match wins",
                sign, sign);
    const rx_node *node = rx_node_repeat(parser->report, operand, least, most);
    return node && fits(parser, node, at) ? node : NULL;
}

static bool sees_repeat(const rx_parser *parser)
{
    int next = rx_parser_peek(parser, 0);
    return next == '*' || next == '+' || next == '?' || sees_count(parser);
}

static bool sees_sequence_end(const rx_parser *parser)
{
    int next = rx_parser_peek(parser, 0);
    return next == RX_END_OF_FRAME || next == '|' || next == ')' ||
           (next == '/' && parser->groups == 0) || rx_parser_sees_anchor(parser);
}

/* sequence = (atom repeat*)*
 * In the dialects of lex and POSIX, a count repeats all of the sequence before it. */
static const rx_node *parse_sequence(rx_parser *parser)
{
    rx_span opening = parser->frame.rest;
    size_t base = parser->operands.count;
    bool counts_bind_loosely = (parser->spec->lex_compat || parser->spec->posix_compat) &&
                               !(parser->frame.state && parser->frame.state->definition->included);
    while (rx_parser_settle(parser, false)) {
        if (sees_sequence_end(parser))
            return reduce(parser, RX_NODE_SEQUENCE, base, opening);
        const rx_node *node = NULL;
        if (parser->operands.count == base || !sees_repeat(parser)) {
            node = parse_atom(parser);
        } else {
            bool takes_all = counts_bind_loosely && sees_count(parser);
            size_t from = takes_all ? base : parser->operands.count - 1;
            node = reduce(parser, RX_NODE_SEQUENCE, from, opening);
            node = node ? parse_repeat(parser, node) : NULL;
        }
        if (!push(parser, node))
            return NULL;
    }
    return NULL;
}

/* choice = sequence ("|" sequence)* */
static const rx_node *parse_choice(rx_parser *parser)
{
    rx_span opening = parser->frame.rest;
    size_t base = parser->operands.count;
    do {
        if (!push(parser, parse_sequence(parser)))
            return NULL;
    } while (rx_parser_accept(parser, "|"));
    return reduce(parser, RX_NODE_CHOICE, base, opening);
}

static const rx_node *parse_outermost_choice(rx_parser *parser)
{
    const rx_node *node = parse_choice(parser);
    if (node && rx_parser_sees(parser, ")"))
        return fail(parser, parser->frame.rest, "this ')' closes nothing");
    return node;
}

const rx_node *rx_parse_definition(rx_parser *parser)
{
    parser->groups++;
    const rx_node *node = parse_outermost_choice(parser);
    parser->groups--;
    return node;
}

/* A head or a tail. In a spec, one that is left out is more likely a slip than the empty string. */
static const rx_node *parse_part(rx_parser *parser)
{
    rx_span opening = parser->frame.rest;
    if (!rx_parser_settle(parser, false))
        return NULL;
    if (!parser->lone && sees_sequence_end(parser) && !rx_parser_sees(parser, "|") &&
        !rx_parser_sees(parser, ")"))
        return fail(parser, parser->frame.rest,
                    "expected a pattern here; to match '^', '/' or '$', put it in quotes");
    const rx_node *node = parse_outermost_choice(parser);
    if (!node || !fits(parser, node, opening))
        return NULL;
    parser->letters += node->letters;
    parser->nodes += node->nodes;
    return node;
}

/* tail = "$" | "/" choice */
static const rx_node *parse_tail(rx_parser *parser)
{
    rx_span opening = parser->frame.rest;
    if (rx_parser_accept(parser, "$"))
        return rx_parser_settle(parser, false) ? rx_parser_literal(parser, '\n') : NULL;
    rx_parser_skip(parser, 1);
    uint32_t head_capture_groups = parser->capture_groups;
    const rx_node *tail = parse_part(parser);
    if (!tail)
        return NULL;
    if (parser->capture_groups != head_capture_groups)
        return fail(parser, opening, "trailing context cannot hold a capture");
    if (rx_parser_sees(parser, "$"))
        return fail(parser, parser->frame.rest,
                    "a rule cannot have both '/' and '$'; end the context with \\n instead");
    if (rx_parser_sees(parser, "/"))
        return fail(parser, parser->frame.rest,
                    "a rule has one trailing context at most; to match '/', write \"/\"");
    return tail;
}

/* rule = "^"? choice tail? */
bool rx_parse_rule(rx_parser *parser, rx_pattern *pattern)
{
    /* As in flex, even a comment before the caret makes it a literal. */
    bool at_start = !rx_parser_sees(parser, "(?#");
    if (!rx_parser_settle(parser, at_start))
        return false;
    pattern->at_line_start = at_start && rx_parser_accept(parser, "^");
    pattern->head = parse_part(parser);
    if (!pattern->head || rx_parser_peek(parser, 0) == RX_END_OF_FRAME)
        return pattern->head != NULL;
    pattern->tail = parse_tail(parser);
    return pattern->tail != NULL;
}
