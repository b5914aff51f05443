#include "regex/perl/record.h"

static const rx_span unwritten = {0};

static rx_syntax *any_text(rx_perl_parser *parser, bool lazy)
{
    rx_syntax *any = rx_perl_any(parser, unwritten, true);
    rx_syntax *repeat = rx_perl_parent(parser, unwritten, RX_SYNTAX_REPEAT, &any, 1);
    if (repeat) {
        repeat->repeat.most = RX_UNBOUNDED;
        repeat->repeat.lazy = lazy;
    }
    return repeat;
}

static rx_anchor within_one_line(rx_anchor anchor)
{
    switch (anchor) {
    case RX_ANCHOR_LINE_START: return RX_ANCHOR_TEXT_START;
    case RX_ANCHOR_LINE_END:
    case RX_ANCHOR_LAST_LINE_END: return RX_ANCHOR_TEXT_END;
    default: return anchor;
    }
}

/* A record is searched once, from its start, and only its captures are reported. So \G is \A, and
 * \K does nothing. */
static void simplify_anchors(const rx_perl_parser *parser, rx_syntax *node)
{
    if (node->type == RX_SYNTAX_KEEP)
        node->type = RX_SYNTAX_SEQUENCE;
    if (node->type == RX_SYNTAX_ANCHOR && node->anchor == RX_ANCHOR_SEARCH_START)
        node->anchor = RX_ANCHOR_TEXT_START;
    if (node->type == RX_SYNTAX_ANCHOR && (parser->flags & RX_PERL_ONE_LINE))
        node->anchor = within_one_line(node->anchor);
    for (uint32_t i = 0; i < node->child_count; i++)
        simplify_anchors(parser, node->children[i]);
}

/* How many of a node's children, from the first on, start wherever it does. */
static uint32_t leading_children(const rx_syntax *node)
{
    if (node->type == RX_SYNTAX_REPEAT || node->type == RX_SYNTAX_LOOK)
        return 0;
    return node->type == RX_SYNTAX_CHOICE ? node->child_count : RX_MIN(node->child_count, 1);
}

static bool is_text_start(const rx_syntax *node)
{
    return node->type == RX_SYNTAX_ANCHOR && node->anchor == RX_ANCHOR_TEXT_START;
}

static bool is_anchored(const rx_syntax *node)
{
    uint32_t count = leading_children(node);
    for (uint32_t i = 0; i < count; i++)
        if (!is_anchored(node->children[i]))
            return false;
    return count > 0 || is_text_start(node);
}

static void drop_leading_anchors(rx_syntax *node)
{
    if (is_text_start(node))
        node->type = RX_SYNTAX_SEQUENCE;
    for (uint32_t i = 0; i < leading_children(node); i++)
        drop_leading_anchors(node->children[i]);
}

/* Whether the node is (?=(?<name>.*)), with a dot that takes all that is left of the record. */
static bool captures_the_rest(const rx_perl_parser *parser, const rx_syntax *node)
{
    if (node->type != RX_SYNTAX_LOOK || node->look.behind || node->look.negative ||
        node->children[0]->type != RX_SYNTAX_CAPTURE)
        return false;
    const rx_syntax *repeat = node->children[0]->children[0];
    if (repeat->type != RX_SYNTAX_REPEAT || repeat->repeat.least > 0 || repeat->repeat.lazy ||
        repeat->repeat.most != RX_UNBOUNDED || repeat->children[0]->type != RX_SYNTAX_SET)
        return false;
    const rx_characters *set = repeat->children[0]->set;
    return rx_characters_hold(set, 0, '\n' - 1) &&
           rx_characters_hold(set, '\n' + 1, RX_LAST_CODE_POINT) &&
           ((parser->flags & RX_PERL_ONE_LINE) || rx_characters_hold(set, '\n', '\n'));
}

/* Whether such a look-ahead is an item of the pattern, or of one of its alternatives. */
static bool has_capture_of_rest(const rx_perl_parser *parser, const rx_syntax *pattern)
{
    for (uint32_t i = 0; i < pattern->child_count; i++)
        if (captures_the_rest(parser, pattern->children[i]) ||
            (pattern->type == RX_SYNTAX_CHOICE &&
             has_capture_of_rest(parser, pattern->children[i])))
            return true;
    return false;
}

/* The pattern and then any text. A look-ahead that only captures the rest of the record, as
 * Logstash's SYSLOGPAMSESSION has, becomes a capture around all that follows it. */
static rx_syntax *and_any_text(rx_perl_parser *parser, rx_syntax *pattern)
{
    if (pattern->type == RX_SYNTAX_CHOICE && has_capture_of_rest(parser, pattern)) {
        for (uint32_t i = 0; i < pattern->child_count; i++)
            pattern->children[i] = and_any_text(parser, pattern->children[i]);
        return rx_perl_parent(parser, unwritten, RX_SYNTAX_CHOICE, pattern->children,
                              pattern->child_count);
    }
    bool is_list = pattern->type == RX_SYNTAX_SEQUENCE && pattern->child_count > 0;
    rx_syntax **items = is_list ? pattern->children : &pattern;
    uint32_t end = is_list ? pattern->child_count : 1;
    rx_syntax *rest = any_text(parser, false);
    for (uint32_t start = end; rest; start--) {
        if (start > 0 && !captures_the_rest(parser, items[start - 1]))
            continue;
        rx_syntax *parts[] = {
            rx_perl_parent(parser, unwritten, RX_SYNTAX_SEQUENCE, items + start, end - start),
            rest};
        rest = rx_perl_parent(parser, unwritten, RX_SYNTAX_SEQUENCE, parts, 2);
        if (start == 0)
            break;
        const rx_syntax *capture = items[start - 1]->children[0];
        rest = rx_perl_capture(parser, capture->origin.span, rest, capture->capture);
        end = start - 1;
    }
    return rest;
}

rx_syntax *rx_match_record(rx_perl_parser *parser, rx_syntax *pattern)
{
    if (!pattern)
        return NULL;
    simplify_anchors(parser, pattern);
    if (is_anchored(pattern)) {
        drop_leading_anchors(pattern);
        return and_any_text(parser, pattern);
    }
    rx_syntax *parts[] = {any_text(parser, true), and_any_text(parser, pattern)};
    return rx_perl_parent(parser, unwritten, RX_SYNTAX_SEQUENCE, parts, 2);
}

static bool is_literal(const rx_syntax *node, uint32_t character)
{
    return node->type == RX_SYNTAX_SET && node->set->range_count == 1 &&
           node->set->ranges[0].first == character && node->set->ranges[0].last == character;
}

/* A line comes without its ending, so a final \n, \r\n or \R stands for the end of the text. */
static void end_at_line_break(rx_syntax *node)
{
    if (is_literal(node, '\n')) {
        node->type = RX_SYNTAX_ANCHOR;
        node->anchor = RX_ANCHOR_TEXT_END;
    }
    uint32_t count = node->child_count;
    if (count == 0 || node->type == RX_SYNTAX_LOOK ||
        (node->type == RX_SYNTAX_REPEAT && node->repeat.least == 0))
        return;
    if (node->type == RX_SYNTAX_SEQUENCE && count > 1 &&
        is_literal(node->children[count - 2], '\r') && is_literal(node->children[count - 1], '\n'))
        node->children[count - 2]->type = RX_SYNTAX_SEQUENCE;
    for (uint32_t i = node->type == RX_SYNTAX_CHOICE ? 0 : count - 1; i < count; i++)
        end_at_line_break(node->children[i]);
}

rx_syntax *rx_match_first_line(rx_perl_parser *parser, rx_syntax *pattern)
{
    if (!pattern)
        return NULL;
    simplify_anchors(parser, pattern);
    drop_leading_anchors(pattern);
    end_at_line_break(pattern);
    return and_any_text(parser, pattern);
}
