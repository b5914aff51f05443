/* Thompson's construction. Each piece is grown from a state that has no edges yet, and ends in
 * another such state, so a sequence needs no edges between its parts. */
#include "automata/builder.h"

typedef struct thompson {
    rx_builder *builder;
    bool reversed;
} thompson;

static uint32_t grow(const thompson *t, const rx_node *tree, uint32_t from);

static uint32_t new_state(const thompson *t)
{
    return rx_builder_fork(t->builder, RX_NOWHERE, RX_NOWHERE);
}

static void lead(const thompson *t, uint32_t from, uint32_t to, uint32_t or_to)
{
    rx_builder_set(t->builder, from, rx_fork_node(to, or_to));
}

static uint32_t grow_letter(const thompson *t, const rx_node *tree, uint32_t from)
{
    uint32_t end = new_state(t);
    rx_builder_set(t->builder, from, rx_builder_letter(t->builder, tree->bytes, end));
    return end;
}

static uint32_t grow_sequence(const thompson *t, const rx_node *tree, uint32_t from)
{
    for (uint32_t i = 0; i < tree->child_count; i++)
        from = grow(t, tree->children[t->reversed ? tree->child_count - 1 - i : i], from);
    return from;
}

static uint32_t grow_choice(const thompson *t, const rx_node *tree, uint32_t from)
{
    uint32_t end = new_state(t);
    for (uint32_t i = 0; i < tree->child_count; i++) {
        uint32_t branch = from;
        if (i + 1 < tree->child_count) {
            branch = new_state(t);
            uint32_t rest = new_state(t);
            lead(t, from, branch, rest);
            from = rest;
        }
        lead(t, grow(t, tree->children[i], branch), end, RX_NOWHERE);
    }
    return end;
}

static uint32_t grow_loop(const thompson *t, const rx_node *body, bool optional, uint32_t from)
{
    uint32_t start = new_state(t);
    uint32_t end = new_state(t);
    lead(t, from, start, optional ? end : RX_NOWHERE);
    lead(t, grow(t, body, start), start, end);
    return end;
}

/* x{0,3} is (x(xx?)?)?, where x?x?x? would put every copy in the first closure. */
static uint32_t grow_optional(const thompson *t, const rx_node *body, uint32_t copies,
                              uint32_t from)
{
    uint32_t end = new_state(t);
    for (uint32_t i = 0; i < copies && t->builder->status == RELEX_OK; i++) {
        uint32_t start = new_state(t);
        lead(t, from, start, end);
        from = grow(t, body, start);
    }
    lead(t, from, end, RX_NOWHERE);
    return end;
}

static uint32_t grow_repeat(const thompson *t, const rx_node *tree, uint32_t from)
{
    const rx_node *body = tree->children[0];
    bool loops = tree->most == RX_UNBOUNDED;
    for (uint32_t i = loops; i < tree->least && t->builder->status == RELEX_OK; i++)
        from = grow(t, body, from);
    if (loops)
        return grow_loop(t, body, tree->least == 0, from);
    return tree->most > tree->least ? grow_optional(t, body, tree->most - tree->least, from) : from;
}

/* Builds the automaton of a tree, and returns the state in which it ends. */
static uint32_t grow(const thompson *t, const rx_node *tree, uint32_t from)
{
    if (!rx_builder_enter(t->builder, tree))
        return from;
    switch (tree->type) {
    case RX_NODE_BYTES: return grow_letter(t, tree, from);
    case RX_NODE_CHOICE: return grow_choice(t, tree, from);
    case RX_NODE_REPEAT: return grow_repeat(t, tree, from);
    default: return grow_sequence(t, tree, from);
    }
}

static uint32_t grow_rule(const thompson *t, const rx_node *head, const rx_node *tail,
                          uint32_t rule)
{
    uint32_t start = new_state(t);
    uint32_t end = grow(t, head, start);
    rx_builder_set(t->builder, tail ? grow(t, tail, end) : end, rx_final_node(rule));
    return start;
}

uint32_t rx_thompson(rx_builder *builder, const rx_pattern *pattern, uint32_t rule)
{
    return grow_rule(&(thompson){builder, false}, pattern->head, pattern->tail, rule);
}

uint32_t rx_thompson_reversed(rx_builder *builder, const rx_node *tree, uint32_t rule)
{
    return grow_rule(&(thompson){builder, true}, tree, NULL, rule);
}
