#include "regex/perl/factor.h"

enum {
    LEAST_ALTERNATIVES = 16, /* of a choice as it was written */
    LEAST_BRANCHES = 4,      /* of one that factoring has made */
    MOST_GROUPS = 256,       /* that are gathered at a time */
    MOST_RANGES = 4,         /* of a first character, such as a caseless letter */
    MOST_LEVELS = 24         /* that are added on any path, since later passes recurse */
};

static const rx_span unwritten = {0};

/* The alternatives that start with one character, as a list. */
typedef struct group {
    const rx_characters *first;
    uint32_t head, tail, count;
} group;

static rx_syntax *first_item(rx_syntax *alternative)
{
    bool is_list = alternative->type == RX_SYNTAX_SEQUENCE && alternative->child_count > 0;
    return is_list ? alternative->children[0] : alternative;
}

static rx_syntax *without_first_item(rx_perl_parser *parser, rx_syntax *alternative)
{
    if (alternative->type != RX_SYNTAX_SEQUENCE)
        return rx_perl_parent(parser, unwritten, RX_SYNTAX_SEQUENCE, NULL, 0);
    alternative->children++;
    alternative->child_count--;
    return alternative;
}

static bool overlap(const rx_characters *a, const rx_characters *b)
{
    for (const rx_range *x = a->ranges; x < a->ranges + a->range_count; x++)
        for (const rx_range *y = b->ranges; y < b->ranges + b->range_count; y++)
            if (x->first <= y->last && y->first <= x->last)
                return true;
    return false;
}

/* The group for an alternative, which is `count` for a new one, or MOST_GROUPS if it fits none. */
static uint32_t group_for(const group *groups, uint32_t count, rx_syntax *alternative)
{
    const rx_syntax *first = first_item(alternative);
    if (first->type != RX_SYNTAX_SET || first->set->range_count > MOST_RANGES)
        return MOST_GROUPS;
    for (uint32_t i = 0; i < count; i++)
        if (groups[i].first == first->set)
            return i;
    for (uint32_t i = 0; i < count; i++)
        if (overlap(groups[i].first, first->set))
            return MOST_GROUPS;
    return count;
}

/* The first character of a group, and then the choice of what follows it. */
static rx_syntax *merge(rx_perl_parser *parser, rx_syntax *const *alternatives,
                        const uint32_t *links, const group *members)
{
    if (members->count == 1)
        return alternatives[members->head];
    rx_syntax *parts[] = {first_item(alternatives[members->head]), NULL};
    parser->operands.count = 0;
    for (uint32_t i = 0, at = members->head; i < members->count; i++, at = links[at])
        if (!RX_APPEND(parser->report, &parser->operands,
                       without_first_item(parser, alternatives[at])))
            return NULL;
    parts[1] =
        rx_perl_parent(parser, unwritten, RX_SYNTAX_CHOICE, parser->operands.items, members->count);
    return rx_perl_parent(parser, unwritten, RX_SYNTAX_SEQUENCE, parts, 2);
}

/* Takes one character off the alternatives that share it. */
__attribute__((noinline)) static bool factor_once(rx_perl_parser *parser, rx_syntax *choice)
{
    rx_syntax **old = choice->children;
    uint32_t count = choice->child_count;
    uint32_t *links = RX_NEW(&parser->scratch, uint32_t, count);
    choice->children = RX_NEW(&parser->scratch, rx_syntax *, count);
    choice->child_count = 0;
    if (!links || !choice->children)
        return rx_report_allocated(parser->report, false);
    for (uint32_t at = 0; at < count;) {
        group groups[MOST_GROUPS];
        uint32_t group_count = 0;
        for (uint32_t i; at < count && (i = group_for(groups, group_count, old[at])) < MOST_GROUPS;
             at++) {
            if (i == group_count)
                groups[group_count++] = (group){first_item(old[at])->set, at, at, 0};
            links[groups[i].tail] = at;
            groups[i].tail = at;
            groups[i].count++;
        }
        if (group_count == 0)
            choice->children[choice->child_count++] = old[at++];
        for (uint32_t i = 0; i < group_count; i++)
            if (!(choice->children[choice->child_count++] = merge(parser, old, links, &groups[i])))
                return false;
    }
    return true;
}

static bool factor(rx_perl_parser *parser, rx_syntax *node, unsigned levels)
{
    uint32_t least = node->origin.span.source ? LEAST_ALTERNATIVES : LEAST_BRANCHES;
    if (node->type == RX_SYNTAX_CHOICE && node->child_count >= least && levels++ < MOST_LEVELS &&
        !factor_once(parser, node))
        return false;
    for (uint32_t i = 0; i < node->child_count; i++)
        if (!factor(parser, node->children[i], levels))
            return false;
    return true;
}

bool rx_factor_choices(rx_perl_parser *parser, rx_syntax *pattern)
{
    return factor(parser, pattern, 0);
}
