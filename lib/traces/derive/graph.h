/* The part of the product that one step can reach, as a DFA. It shows what the step must check, and
 * becomes its walk if ranges and sets cannot check that. */
#ifndef RX_TRACES_DERIVE_GRAPH_H
#define RX_TRACES_DERIVE_GRAPH_H

#include "traces/proof_product.h"

enum { RX_NODE_REJECTS, RX_NODE_ACCEPTS, RX_NODE_ROOT };

typedef struct rx_graph_edge {
    rx_byteset bytes;
    uint64_t target;
} rx_graph_edge;

typedef struct rx_graph_node {
    rx_proof_state state;
    uint32_t history; /* of a seek, as in prove.c */
    uint32_t depth;   /* the length of the shortest text that leads here */
    uint32_t parent, parent_edge;
    uint32_t first_edge, edge_count;
    bool may_end;     /* the caller's: a run may end here */
    uint32_t same_as; /* itself, until another node takes its place */
} rx_graph_node;

/* All zeros is empty. Nodes are in breadth-first order. */
typedef struct rx_step_graph {
    RX_ARRAY(rx_graph_node) nodes;
    RX_ARRAY(rx_graph_edge) edges;
    rx_interner keys;
} rx_step_graph;

/* Makes the graph anew, down to the depth `step->longest`. A box has an alphabet for each of its
 * places, and other steps take their own set. False if the graph grows too large, or the product's
 * budget falls below `last_budget`. */
bool rx_graph_explore(rx_step_graph *graph, rx_proof_product *product, rx_proof_state start,
                      const rx_trace_step *step, const rx_byteset *alphabets, int64_t last_budget);

/* The parts of that, for a caller that may stop early. The first leaves only the root, and the
 * second gives a node its edges for these bytes. */
bool rx_graph_begin(rx_step_graph *graph, rx_proof_state start);
bool rx_graph_expand(rx_step_graph *graph, rx_proof_product *product, uint32_t number,
                     const rx_trace_step *step, rx_byteset bytes);

/* The node of a run that is in this state after some bytes, or RX_NODE_REJECTS. */
uint32_t rx_graph_find(const rx_step_graph *graph, rx_proof_state state);

/* The node that has taken this one's place. */
static inline uint32_t rx_graph_resolve(const rx_step_graph *graph, uint64_t node)
{
    while (graph->nodes.items[node].same_as != node)
        node = graph->nodes.items[node].same_as;
    return (uint32_t)node;
}

#define RX_FOR_EDGES(edge, graph, node)                                                            \
    for (const rx_graph_edge *(edge) =                                                             \
             (graph)->edges.items + (graph)->nodes.items[node].first_edge,                         \
                             *last_ = (edge) + (graph)->nodes.items[node].edge_count;              \
         (edge) < last_; (edge)++)

/* Has RX_NODE_REJECTS take the place of each node from which no text can end or be accepted. */
void rx_graph_trim(rx_step_graph *graph);

/* Has one node take the place of all that accept the same texts. False when memory or the budget
 * runs out. */
bool rx_graph_minimize(rx_step_graph *graph, int64_t *budget);

/* Appends the graph to the trace's walks, and sets the step's `walk_start`. A node that may end
 * accepts each byte outside the step's set. False if there is no room. */
bool rx_graph_write_walk(const rx_step_graph *graph, rx_trace *trace, rx_trace_step *step);

void rx_graph_free(rx_step_graph *graph);

#endif
