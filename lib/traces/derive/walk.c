/* Narrows a run by a walk: a small DFA that checks its first bytes, such as those of an address. */
#include "traces/derive/narrower.h"

rx_byteset rx_rejected_bytes(const rx_narrower *n, size_t node)
{
    rx_byteset rejected = {{0}};
    RX_FOR_EDGES (edge, &n->graph, node)
        if (rx_graph_resolve(&n->graph, edge->target) == RX_NODE_REJECTS)
            rx_byteset_add_all(&rejected, &edge->bytes);
    rx_byteset_keep(&rejected, &n->step.bytes, true);
    return rejected;
}

/* Has RX_NODE_ACCEPTS take the place of each node after which any text is allowed. */
static void accept_safe_nodes(rx_narrower *n)
{
    rx_step_graph *graph = &n->graph;
    rx_graph_node *nodes = graph->nodes.items;
    for (size_t node = RX_NODE_ROOT + 1; node < graph->nodes.count; node++) {
        rx_byteset rejected = rx_rejected_bytes(n, node);
        if (nodes[node].may_end && rx_byteset_is_empty(&rejected))
            nodes[node].same_as = RX_NODE_ACCEPTS;
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t node = (uint32_t)graph->nodes.count; node-- > RX_NODE_ROOT;)
            RX_FOR_EDGES (edge, graph, node)
                if (nodes[node].same_as == RX_NODE_ACCEPTS &&
                    rx_graph_resolve(graph, edge->target) >= RX_NODE_ROOT) {
                    nodes[node].same_as = node;
                    changed = true;
                }
    }
}

/* A node at the step's greatest length has no edges, and never needs any. So it can stand with an
 * earlier node of its path, which makes a loop of a counted repeat such as [a-z]{0,62}. */
static void close_loops(rx_narrower *n)
{
    rx_graph_node *nodes = n->graph.nodes.items;
    for (size_t node = RX_NODE_ROOT; node < n->graph.nodes.count; node++)
        if (nodes[node].depth == n->step.longest && nodes[node].may_end &&
            nodes[nodes[node].parent].may_end)
            nodes[node].same_as = nodes[node].parent;
}

/* The steps after which the walk has decided on nearly all pieces, or RX_UNBOUNDED. */
static uint32_t count_walk_steps(const rx_narrower *n)
{
    const rx_draft *draft = n->draft;
    uint32_t *steps = RX_NEW(draft->arena, uint32_t, draft->kept_count);
    size_t count = 0;
    RX_FOR_KEPT (example, draft) {
        uint32_t taken = 0;
        for (size_t state = n->step.walk_start; state > RX_WALK_ACCEPTS && taken <= RX_MOST_WALKED;)
            state = draft->trace->walks.items[state + draft->text[example->at + taken++]];
        if (steps && !rx_draft_lacks_piece(draft, example))
            steps[count++] = taken;
    }
    return count > 0 ? rx_percentile(steps, count, 99) : RX_UNBOUNDED;
}

/* Whether some text keeps a walk from this node undecided for so many steps. */
static bool lasts(const rx_step_graph *graph, uint32_t node, uint32_t steps, uint8_t *too_many)
{
    if (node < RX_NODE_ROOT || steps == 0 || (too_many[node] != 0 && steps >= too_many[node]))
        return node >= RX_NODE_ROOT && steps == 0;
    RX_FOR_EDGES (edge, graph, node)
        if (lasts(graph, rx_graph_resolve(graph, edge->target), steps - 1, too_many))
            return true;
    too_many[node] = (uint8_t)steps;
    return false;
}

bool rx_narrow_by_walk(rx_narrower *n)
{
    enum { SPARE_STEPS = 2 };
    rx_step_graph *graph = &n->graph;
    close_loops(n);
    accept_safe_nodes(n);
    size_t walks = n->draft->trace->walks.count;
    uint8_t *too_many = RX_NEW(n->draft->arena, uint8_t, graph->nodes.count);
    uint32_t steps = too_many && rx_graph_minimize(graph, n->draft->product->budget) &&
                             rx_graph_write_walk(graph, n->draft->trace, &n->step)
                         ? count_walk_steps(n)
                         : RX_UNBOUNDED;
    /* The later steps need room for their walks too. */
    size_t states = (n->draft->trace->walks.count - walks) / RX_WALK_ROW;
    if (steps == 0 || steps > RX_MOST_WALKED || states > RX_MOST_WALK_STATES * 3 / 4) {
        n->draft->trace->walks.count = walks;
        return false;
    }
    uint32_t most = RX_MIN(steps + SPARE_STEPS, RX_MOST_WALKED);
    while (steps < most && lasts(graph, rx_graph_resolve(graph, RX_NODE_ROOT), steps, too_many))
        steps++;
    n->step.walked = UINT64_MAX >> (RX_MOST_WALKED - steps);
    return true;
}
