#include "plan/direct.h"

#include <stdlib.h>

/* Without a sample the nodes may not be the busy states. They then add their mispredictions to the
 * table's loads, so they are kept few. */
enum { MOST_NODES = 256, MOST_NODES_WITHOUT_SAMPLE = 64, MOST_START_NODES = 48 };

static bool is_too_large(const rx_dfa *dfa)
{
    return dfa->state_count + RX_MIN(dfa->entry_count, MOST_START_NODES) > MOST_NODES;
}

typedef struct builder {
    rx_direct *direct;
    const rx_dfa *dfa;
    rx_arena *arena;
    uint32_t *node_of; /* [state]: its node + 1, or 0 */
    uint32_t most_nodes;
    uint32_t *visits; /* [state], by the sample; or NULL */
    unsigned least_visits;
} builder;

static bool is_busy(const builder *b, uint32_t state)
{
    return !b->visits || b->visits[state] >= b->least_visits;
}

static void count_visits(builder *b, const rx_plan *plan, const rx_sample *sample)
{
    for (rx_sampled_match match = {0}; rx_sample_next_match(sample, plan, &match);) {
        uint32_t state = b->dfa->start[match.entry];
        for (uint32_t i = 0; i < match.reach; i++) {
            state = rx_dfa_step(b->dfa, state, match.text[i]);
            b->visits[state]++;
        }
    }
}

/* Finds how many visits a state needs, so that the busy states fit in MOST_NODES. */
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

static int likelier_first(const void *left, const void *right)
{
    const rx_edge *a = left;
    const rx_edge *b = right;
    if (a->taken != b->taken)
        return a->taken > b->taken ? -1 : 1;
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
    node->edges = rx_arena_copy(b->arena, edges, count * sizeof *edges);
    node->edge_count = count;
    return node->edges != NULL;
}

/* Returns the node that the byte leads to. */
static uint32_t count_move(rx_direct *direct, uint32_t from, unsigned byte)
{
    rx_direct_node *node = &direct->nodes[from];
    if (rx_byteset_has(&node->loop, byte)) {
        node->stays++;
        return from;
    }
    rx_edge *edge = node->edges;
    while (!rx_byteset_has(&edge->bytes, byte))
        edge++;
    edge->taken++;
    if (edge->node != RX_COLD)
        direct->nodes[edge->node].visits++;
    return edge->node;
}

static void count_moves(rx_direct *direct, const rx_plan *plan, const rx_sample *sample)
{
    for (rx_sampled_match match = {0}; rx_sample_next_match(sample, plan, &match);) {
        uint32_t node = direct->start_node[match.entry];
        if (node != RX_COLD)
            direct->nodes[node].visits++;
        for (uint32_t i = 0; i < match.reach && node != RX_COLD; i++)
            node = count_move(direct, node, match.text[i]);
    }
}

typedef enum visit { UNSEEN, OPEN, DONE } visit;

/* Puts a test for the end of the input on every cycle. A depth-first search finds one edge of each
 * cycle leading back to a node that is still open. */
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

bool rx_direct_build(rx_direct *direct, const rx_plan *plan, const rx_sample *sample,
                     rx_arena *arena)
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
    if (is_too_large(dfa) && sample) {
        b.visits = RX_NEW(arena, uint32_t, dfa->state_count);
        if (!b.visits)
            return false;
        count_visits(&b, plan, sample);
        choose_least_visits(&b);
    } else if (is_too_large(dfa)) {
        b.most_nodes = MOST_NODES_WITHOUT_SAMPLE;
    }
    for (uint32_t node = 0; node < direct->node_count; node++)
        if (!find_edges(&b, &direct->nodes[node]))
            return false;

    if (sample)
        count_moves(direct, plan, sample);
    for (rx_direct_node *node = direct->nodes; node < direct->nodes + direct->node_count; node++)
        qsort(node->edges, node->edge_count, sizeof *node->edges, likelier_first);

    visit visits[MOST_NODES] = {UNSEEN};
    for (uint32_t node = 0; node < direct->node_count; node++)
        if (direct->nodes[node].is_start)
            place_checks(direct, node, visits);
    return true;
}
