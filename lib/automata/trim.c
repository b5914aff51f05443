/* Prepares an NFA for the subset construction.
 *
 * It cuts the edges to nodes from which no rule can match, so that the empty set is the only dead
 * state. It also leads edges past forks that have only one way on, so that the branches of a choice
 * end in the same node, and so in the same DFA state. */
#include "automata/passes.h"

#include <stdlib.h>

/* Edge 2n is the `next` of node n, and edge 2n + 1 its `other`, which only a fork has. */
static bool has_edge(const rx_nfa *nfa, size_t edge)
{
    return edge % 2 == 0 || nfa->nodes.items[edge / 2].type == RX_NFA_FORK;
}

static uint32_t *edge_at(rx_nfa *nfa, size_t edge)
{
    rx_nfa_node *node = &nfa->nodes.items[edge / 2];
    return edge % 2 == 0 ? &node->next : &node->other;
}

static bool reads_nothing(const rx_nfa *nfa, const rx_nfa_node *node)
{
    return node->type == RX_NFA_LETTER && rx_byteset_count(rx_nfa_label(nfa, node->label)) == 0;
}

/* Searches backwards from the final nodes. */
static const bool *find_live(rx_nfa *nfa, rx_arena *arena)
{
    size_t count = nfa->nodes.count;
    bool *live = RX_NEW(arena, bool, count);
    uint32_t *first_into = RX_NEW(arena, uint32_t, count);
    uint32_t *next_into = RX_NEW(arena, uint32_t, 2 * count);
    uint32_t *queue = RX_NEW(arena, uint32_t, count);
    if (!live || !first_into || !next_into || !queue)
        return NULL;
    for (uint32_t edge = 2; edge < 2 * count; edge++) {
        const uint32_t *to = edge_at(nfa, edge);
        if (has_edge(nfa, edge) && !reads_nothing(nfa, &nfa->nodes.items[edge / 2])) {
            next_into[edge] = first_into[*to];
            first_into[*to] = edge;
        }
    }
    size_t queued = 0;
    for (uint32_t node = 0; node < count; node++) {
        live[node] = nfa->nodes.items[node].type == RX_NFA_FINAL;
        if (live[node])
            queue[queued++] = node;
    }
    for (size_t i = 0; i < queued; i++) {
        for (uint32_t edge = first_into[queue[i]]; edge != 0; edge = next_into[edge]) {
            if (!live[edge / 2])
                queue[queued++] = edge / 2;
            live[edge / 2] = true;
        }
    }
    return live;
}

static bool cut_hopeless_edges(rx_nfa *nfa)
{
    rx_arena arena = {0};
    const bool *live = find_live(nfa, &arena);
    for (size_t edge = 0; live && edge < 2 * nfa->nodes.count; edge++) {
        uint32_t *to = edge_at(nfa, edge);
        if (has_edge(nfa, edge) && !live[*to])
            *to = RX_NOWHERE;
    }
    for (uint32_t entry = 0; live && entry < nfa->entry_count; entry++) {
        if (!live[nfa->start[entry]])
            nfa->start[entry] = RX_NOWHERE;
    }
    bool done = live != NULL;
    rx_arena_free(&arena);
    return done;
}

static bool is_idle(const rx_nfa_node *node)
{
    return node->type == RX_NFA_FORK && node->next != RX_NOWHERE && node->other == RX_NOWHERE;
}

/* Compresses the path as it goes, so that no chain of forks is walked twice. */
static void skip_idle_forks(rx_nfa_node *nodes, uint32_t *edge)
{
    uint32_t end = *edge;
    while (is_idle(&nodes[end]))
        end = nodes[end].next;
    while (*edge != end) {
        uint32_t *onward = &nodes[*edge].next;
        *edge = end;
        edge = onward;
    }
}

bool rx_nfa_trim(rx_nfa *nfa)
{
    /* Only an empty set of bytes can keep a node from reaching a final one. */
    const rx_byteset none = {0};
    if (rx_interner_find(&nfa->labels, &none, sizeof none) != RX_NO_ID && !cut_hopeless_edges(nfa))
        return false;
    for (size_t node = 0; node < nfa->nodes.count; node++)
        skip_idle_forks(nfa->nodes.items, &nfa->nodes.items[node].next);
    return true;
}
