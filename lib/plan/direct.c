#include "plan/direct.h"

#include <stdlib.h>

/* Code for a part that was chosen blindly adds its mispredictions to the table's loads, so that
 * part is kept small. */
enum { MOST_NODES = 256, MOST_NODES_IF_BLIND = 64, MOST_START_NODES = 48 };

bool rx_direct_needs_profile(const rx_dfa *dfa)
{
    return dfa->state_count + RX_MIN(dfa->entry_count, MOST_START_NODES) > MOST_NODES;
}

typedef struct builder {
    rx_direct *direct;
    const rx_dfa *dfa;
    rx_arena *arena;
    uint32_t *node_of; /* [state]: its node + 1, or 0 */
    uint32_t most_nodes;
    const rx_profile *profile; /* or NULL */
    unsigned least_visits;
} builder;

static bool is_busy(const builder *b, uint32_t state)
{
    return !b->profile || b->profile->visits[state] >= b->least_visits;
}

/* Raises the bar until the busy states fit. */
static void choose_least_visits(builder *b)
{
    for (b->least_visits = 2;; b->least_visits += b->least_visits / 2) {
        uint32_t count = b->direct->node_count;
        for (uint32_t state = RX_DEAD + 1; state < b->dfa->state_count; state++)
            count += is_busy(b, state);
        if (count <= MOST_NODES)
            return;
    }
}

static uint32_t start_node_of(builder *b, uint32_t state)
{
    rx_direct *direct = b->direct;
    for (uint32_t node = 0; node < direct->node_count; node++)
        if (direct->nodes[node].state == state)
            return node;
    if (direct->node_count == MOST_START_NODES)
        return RX_COLD;
    direct->nodes[direct->node_count] = (rx_direct_node){.state = state, .is_start = true};
    return direct->node_count++;
}

static uint32_t node_of(builder *b, uint32_t state)
{
    rx_direct *direct = b->direct;
    if (b->node_of[state] == 0 && direct->node_count < b->most_nodes && is_busy(b, state)) {
        direct->nodes[direct->node_count] =
            (rx_direct_node){.state = state, .rule = b->dfa->accept[state]};
        b->node_of[state] = ++direct->node_count;
    }
    return b->node_of[state] == 0 ? RX_COLD : b->node_of[state] - 1;
}

static int larger_first(const void *left, const void *right)
{
    const rx_edge *a = left;
    const rx_edge *b = right;
    int by_size = (int)rx_byteset_count(&b->bytes) - (int)rx_byteset_count(&a->bytes);
    return by_size != 0 ? by_size : (a->node > b->node) - (a->node < b->node);
}

static bool find_edges(builder *b, rx_direct_node *node)
{
    rx_edge edges[256];
    uint32_t count = 0;
    for (unsigned byte = 0; byte < 256; byte++) {
        uint32_t next = rx_dfa_step(b->dfa, node->state, byte);
        if (next == RX_DEAD)
            continue;
        if (next == node->state && !node->is_start) {
            rx_byteset_add(&node->loop, byte);
            continue;
        }
        node->records |= node->rule != 0 && b->dfa->accept[next] == 0;
        uint32_t target = node_of(b, next);
        uint32_t i = 0;
        while (i < count && edges[i].node != target)
            i++;
        if (i == count)
            edges[count++] = (rx_edge){.node = target};
        rx_byteset_add(&edges[i].bytes, byte);
    }
    qsort(edges, count, sizeof *edges, larger_first);
    node->edges = rx_arena_copy(b->arena, edges, count * sizeof *edges);
    node->edge_count = count;
    return node->edges != NULL;
}

typedef enum visit { UNSEEN, OPEN, DONE } visit;

/* Every cycle holds an edge back to a node that a depth-first search still has open. */
static void place_checks(rx_direct *direct, uint32_t node, visit *visits)
{
    visits[node] = OPEN;
    for (uint32_t i = 0; i < direct->nodes[node].edge_count; i++) {
        uint32_t next = direct->nodes[node].edges[i].node;
        if (next != RX_COLD && visits[next] == OPEN)
            direct->nodes[next].checks_end = true;
        else if (next != RX_COLD && visits[next] == UNSEEN)
            place_checks(direct, next, visits);
    }
    visits[node] = DONE;
}

bool rx_direct_build(rx_direct *direct, const rx_plan *plan, rx_arena *arena)
{
    const rx_dfa *dfa = &plan->dfa;
    *direct = (rx_direct){.nodes = RX_NEW(arena, rx_direct_node, MOST_NODES),
                          .start_node = RX_NEW(arena, uint32_t, dfa->entry_count)};
    builder b = {direct, dfa, arena, RX_NEW(arena, uint32_t, dfa->state_count),
                 .most_nodes = MOST_NODES};
    if (!direct->nodes || !direct->start_node || !b.node_of)
        return false;

    for (uint32_t entry = 0; entry < dfa->entry_count; entry++)
        direct->start_node[entry] = start_node_of(&b, dfa->start[entry]);
    if (plan->profile && rx_profile_is_complete(plan->profile)) {
        b.profile = plan->profile;
        choose_least_visits(&b);
    } else if (rx_direct_needs_profile(dfa)) {
        b.most_nodes = MOST_NODES_IF_BLIND;
    }
    for (uint32_t node = 0; node < direct->node_count; node++)
        if (!find_edges(&b, &direct->nodes[node]))
            return false;

    visit visits[MOST_NODES] = {UNSEEN};
    for (uint32_t node = 0; node < direct->node_count; node++)
        if (direct->nodes[node].is_start)
            place_checks(direct, node, visits);
    return true;
}
