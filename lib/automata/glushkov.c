/* The Glushkov automaton, by the attributes of Berry and Sethi:
 *
 *   empty   does the subtree match the empty string?          passed up
 *   first   the letters with which a match of it can begin    passed up
 *   next    the letters that can come right after it          passed down
 *   last    the letters that can end the rule: those whose `next` holds the rule's final node
 *
 * A letter is a state, and its edges go to its `next`. A set is a node: a letter, a final node, or
 * a fork for the union of two sets. So a union costs one node however large its parts are, and one
 * walk from right to left, linear in the pattern, finds everything. */
#include "automata/builder.h"

typedef struct attributes {
    bool empty;
    uint32_t first;
    uint32_t ahead; /* the `next` of whatever precedes: `first`, and if `empty` its own `next` */
} attributes;

static attributes visit(rx_builder *builder, const rx_node *tree, uint32_t next);

static attributes empty_string(uint32_t next)
{
    return (attributes){true, RX_NOWHERE, next};
}

static attributes prepend(rx_builder *builder, const rx_node *tree, attributes rest)
{
    attributes part = visit(builder, tree, rest.ahead);
    if (part.empty)
        part.first = rx_builder_either(builder, part.first, rest.first);
    part.empty = part.empty && rest.empty;
    return part;
}

static attributes optional(rx_builder *builder, attributes part, uint32_t next)
{
    return (attributes){true, part.first, rx_builder_either(builder, part.first, next)};
}

static attributes visit_letter(rx_builder *builder, const rx_node *tree, uint32_t next)
{
    uint32_t letter = rx_builder_add(builder, rx_builder_letter(builder, tree->bytes, next));
    return (attributes){false, letter, letter};
}

static attributes visit_sequence(rx_builder *builder, const rx_node *tree, uint32_t next)
{
    attributes whole = empty_string(next);
    for (uint32_t i = tree->child_count; i-- > 0;)
        whole = prepend(builder, tree->children[i], whole);
    return whole;
}

static attributes visit_choice(rx_builder *builder, const rx_node *tree, uint32_t next)
{
    attributes whole = {false, RX_NOWHERE, RX_NOWHERE};
    for (uint32_t i = tree->child_count; i-- > 0;) {
        attributes part = visit(builder, tree->children[i], next);
        whole.empty = whole.empty || part.empty;
        whole.first = whole.ahead = rx_builder_either(builder, part.first, whole.first);
    }
    return whole.empty ? optional(builder, whole, next) : whole;
}

/* The body's `next` holds its own `first`, so that union is filled in after the visit. */
static attributes visit_loop(rx_builder *builder, const rx_node *body, bool skippable,
                             uint32_t next)
{
    uint32_t again = rx_builder_fork(builder, RX_NOWHERE, RX_NOWHERE);
    attributes part = visit(builder, body, again);
    rx_builder_set(builder, again, rx_fork_node(part.first, next));
    bool empty = skippable || part.empty;
    return (attributes){empty, part.first, empty ? again : part.first};
}

/* x{1,3} is x(xx?)?, in which a copy is followed by just the next one and the way out. */
static attributes visit_repeat(rx_builder *builder, const rx_node *tree, uint32_t next)
{
    const rx_node *body = tree->children[0];
    attributes whole = empty_string(next);
    uint32_t copies = tree->most;
    if (tree->most == RX_UNBOUNDED) {
        whole = visit_loop(builder, body, tree->least == 0, next);
        copies = RX_MAX(tree->least, 1) - 1;
    }
    for (; copies > 0 && builder->status == RELEX_OK; copies--) {
        whole = prepend(builder, body, whole);
        if (copies > tree->least)
            whole = optional(builder, whole, next);
    }
    return whole;
}

static attributes visit(rx_builder *builder, const rx_node *tree, uint32_t next)
{
    if (!rx_builder_enter(builder, tree))
        return empty_string(next);
    switch (tree->type) {
    case RX_NODE_BYTES: return visit_letter(builder, tree, next);
    case RX_NODE_CHOICE: return visit_choice(builder, tree, next);
    case RX_NODE_REPEAT: return visit_repeat(builder, tree, next);
    default: return visit_sequence(builder, tree, next);
    }
}

uint32_t rx_glushkov(rx_builder *builder, const rx_pattern *pattern, uint32_t rule)
{
    uint32_t next = rx_builder_add(builder, rx_final_node(rule));
    if (pattern->tail)
        next = visit(builder, pattern->tail, next).ahead;
    return visit(builder, pattern->head, next).ahead;
}
