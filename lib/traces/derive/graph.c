#include "traces/derive/graph.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_NODES = 1024 };

/* In a box, nodes at different places are different. In a run only the root stands apart. */
typedef struct key {
    rx_proof_state state;
    uint32_t history, place;
} key;

/* The node of a key, which is added if it is new. RX_NO_ID if there is no room. */
static uint32_t node_of(rx_step_graph *graph, key wanted, uint32_t parent)
{
    if (wanted.state < RX_PROOF_FIRST)
        return wanted.state == RX_PROOF_WRONG ? RX_NODE_REJECTS : RX_NODE_ACCEPTS;
    uint32_t id = rx_intern(&graph->keys, &wanted, sizeof wanted);
    if (id == RX_NO_ID || id >= MOST_NODES)
        return RX_NO_ID;
    uint32_t number = RX_NODE_ROOT + id;
    rx_graph_node node = {wanted.state, wanted.history, .parent = parent,
                          .parent_edge = (uint32_t)graph->edges.count, .same_as = number};
    node.depth = id == 0 ? 0 : graph->nodes.items[parent].depth + 1;
    return number < graph->nodes.count || RX_PUSH(&graph->nodes, node) ? number : RX_NO_ID;
}

bool rx_graph_begin(rx_step_graph *graph, rx_proof_state start)
{
    rx_interner_free(&graph->keys);
    graph->nodes.count = graph->edges.count = 0;
    return RX_RESERVE(&graph->edges, 1) &&
           RX_PUSH(&graph->nodes, (rx_graph_node){.same_as = RX_NODE_REJECTS}) &&
           RX_PUSH(&graph->nodes, (rx_graph_node){.same_as = RX_NODE_ACCEPTS}) &&
           node_of(graph, (key){start, 0, 0}, RX_NODE_REJECTS) == RX_NODE_ROOT;
}

bool rx_graph_expand(rx_step_graph *graph, rx_proof_product *product, uint32_t number,
                     const rx_trace_step *step, rx_byteset bytes)
{
    rx_graph_node from = graph->nodes.items[number];
    size_t first_edge = graph->edges.count;
    bool seeks = step->type == RX_STEP_SEEK;
    if (seeks && (from.history >> (step->gap - 1) & 1))
        rx_byteset_remove(&bytes, step->pair[1]);
    for (unsigned byte; (byte = rx_byteset_next(&bytes, 0)) < 256;) {
        rx_proof_edge found = rx_proof_follow(product, from.state, byte);
        rx_byteset_keep(&found.bytes, &bytes, true);
        key next = {found.target, 0, step->type == RX_STEP_BOX ? from.depth + 1 : 1};
        if (seeks) {
            rx_byteset first = {{0}};
            rx_byteset_add(&first, step->pair[0]);
            rx_byteset_keep(&found.bytes, &first, byte == step->pair[0]);
            next.history = (from.history << 1 | (byte == step->pair[0])) % (1U << step->gap);
        }
        rx_byteset_keep(&bytes, &found.bytes, false);
        uint32_t target = node_of(graph, next, number);
        if (target == RX_NO_ID || !RX_PUSH(&graph->edges, (rx_graph_edge){found.bytes, target}))
            return false;
    }
    graph->nodes.items[number].first_edge = (uint32_t)first_edge;
    graph->nodes.items[number].edge_count = (uint32_t)(graph->edges.count - first_edge);
    return true;
}

bool rx_graph_explore(rx_step_graph *graph, rx_proof_product *product, rx_proof_state start,
                      const rx_trace_step *step, const rx_byteset *alphabets, int64_t last_budget)
{
    bool fits = rx_graph_begin(graph, start);
    for (uint32_t number = RX_NODE_ROOT; fits && number < graph->nodes.count; number++) {
        uint32_t depth = graph->nodes.items[number].depth;
        if (depth < step->longest)
            fits = *product->budget >= last_budget &&
                   rx_graph_expand(graph, product, number, step,
                                   alphabets ? alphabets[depth] : step->bytes);
    }
    return fits && *product->budget >= 0;
}

uint32_t rx_graph_find(const rx_step_graph *graph, rx_proof_state state)
{
    uint32_t id = rx_interner_find(&graph->keys, &(key){state, 0, 1}, sizeof(key));
    return id == RX_NO_ID ? RX_NODE_REJECTS : RX_NODE_ROOT + id;
}

void rx_graph_trim(rx_step_graph *graph)
{
    bool is_useful[RX_NODE_ROOT + MOST_NODES] = {[RX_NODE_ACCEPTS] = true};
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t node = graph->nodes.count; node-- > RX_NODE_ROOT;) {
            bool found = graph->nodes.items[node].may_end;
            RX_FOR_EDGES (edge, graph, node)
                found |= is_useful[rx_graph_resolve(graph, edge->target)];
            changed |= found != is_useful[node];
            is_useful[node] = found;
        }
    }
    for (size_t node = RX_NODE_ROOT; node < graph->nodes.count; node++)
        if (!is_useful[node] && graph->nodes.items[node].same_as == node)
            graph->nodes.items[node].same_as = RX_NODE_REJECTS;
}

/* ---- Moore's minimisation ---- */

/* Lists a node's edges by the class that they lead to, after an entry for its own class. Edges are
 * in the order of their least bytes, so equal nodes get equal lists. Returns the list's length. */
static size_t describe(const rx_step_graph *graph, size_t node, const uint32_t *class_of,
                       rx_graph_edge *list)
{
    size_t count = 0;
    list[count++] = (rx_graph_edge){.target = class_of[node]};
    RX_FOR_EDGES (edge, graph, node) {
        uint32_t target = class_of[rx_graph_resolve(graph, edge->target)];
        if (target == RX_NODE_REJECTS)
            continue;
        size_t at = 1;
        while (at < count && list[at].target != target)
            at++;
        if (at == count)
            list[count++] = (rx_graph_edge){.target = target};
        rx_byteset_add_all(&list[at].bytes, &edge->bytes);
    }
    return count;
}

/* Returns the new number of classes, or 0 when memory runs out. */
static size_t refine(const rx_step_graph *graph, uint32_t *class_of)
{
    uint32_t refined[RX_NODE_ROOT + MOST_NODES] = {RX_NODE_REJECTS, RX_NODE_ACCEPTS};
    rx_graph_edge list[1 + 256];
    rx_interner lists = {0};
    bool fits = true;
    for (size_t node = RX_NODE_ROOT; fits && node < graph->nodes.count; node++) {
        if (graph->nodes.items[node].same_as != node)
            continue;
        uint32_t id = rx_intern(&lists, list, describe(graph, node, class_of, list) * sizeof *list);
        refined[node] = RX_NODE_ROOT + id;
        fits = id != RX_NO_ID;
    }
    memcpy(class_of, refined, graph->nodes.count * sizeof *refined);
    size_t count = fits ? RX_NODE_ROOT + lists.keys.count : 0;
    rx_interner_free(&lists);
    return count;
}

bool rx_graph_minimize(rx_step_graph *graph, int64_t *budget)
{
    uint32_t class_of[RX_NODE_ROOT + MOST_NODES] = {RX_NODE_REJECTS, RX_NODE_ACCEPTS};
    for (size_t node = RX_NODE_ROOT; node < graph->nodes.count; node++)
        class_of[node] = RX_NODE_ROOT + graph->nodes.items[node].may_end;
    for (size_t before = 0, count; (count = refine(graph, class_of)) != before; before = count) {
        *budget -= (int64_t)graph->edges.count;
        if (count == 0 || *budget < 0)
            return false;
    }

    uint32_t first_of[RX_NODE_ROOT + MOST_NODES] = {0};
    for (uint32_t node = RX_NODE_ROOT; node < graph->nodes.count; node++) {
        if (graph->nodes.items[node].same_as != node)
            continue;
        if (first_of[class_of[node]] == 0)
            first_of[class_of[node]] = node;
        graph->nodes.items[node].same_as = first_of[class_of[node]];
    }
    return true;
}

/* ---- Walks ---- */

/* A row in which every byte leads to one state. */
static bool add_row(rx_trace *trace, uint16_t next)
{
    if (trace->walks.count / RX_WALK_ROW == RX_MOST_WALK_STATES ||
        !RX_RESERVE(&trace->walks, trace->walks.count + RX_WALK_ROW))
        return false;
    for (size_t byte = 0; byte < RX_WALK_ROW; byte++)
        trace->walks.items[trace->walks.count + byte] = next;
    trace->walks.count += RX_WALK_ROW;
    return true;
}

static void fill_row(uint16_t *row, const rx_byteset *bytes, uint16_t next)
{
    for (unsigned byte = 0; byte < 256; byte++)
        row[byte] = rx_byteset_has(bytes, byte) ? next : row[byte];
}

/* Sees to it that a node has its row, and so have all that it leads to. */
static bool write_node(const rx_step_graph *graph, uint32_t node, rx_trace *trace,
                       const rx_byteset *run_bytes, uint16_t *state_of)
{
    if (node == RX_NODE_REJECTS || state_of[node] != 0)
        return true;
    state_of[node] = (uint16_t)trace->walks.count;
    if (!add_row(trace, graph->nodes.items[node].may_end ? RX_WALK_ACCEPTS : RX_WALK_REJECTS))
        return false;
    fill_row(trace->walks.items + state_of[node], run_bytes, RX_WALK_REJECTS);
    RX_FOR_EDGES (edge, graph, node) {
        uint32_t target = rx_graph_resolve(graph, edge->target);
        if (!write_node(graph, target, trace, run_bytes, state_of))
            return false;
        if (target != RX_NODE_REJECTS)
            fill_row(trace->walks.items + state_of[node], &edge->bytes, state_of[target]);
    }
    return true;
}

bool rx_graph_write_walk(const rx_step_graph *graph, rx_trace *trace, rx_trace_step *step)
{
    uint16_t state_of[RX_NODE_ROOT + MOST_NODES] = {RX_WALK_REJECTS, RX_WALK_ACCEPTS};
    uint32_t root = rx_graph_resolve(graph, RX_NODE_ROOT);
    bool fits = trace->walks.count > 0 ||
                (add_row(trace, RX_WALK_REJECTS) && add_row(trace, RX_WALK_ACCEPTS));
    fits = fits && write_node(graph, root, trace, &step->bytes, state_of);
    step->walk_start = state_of[root];
    return fits;
}

void rx_graph_free(rx_step_graph *graph)
{
    free(graph->nodes.items);
    free(graph->edges.items);
    rx_interner_free(&graph->keys);
}
