/* The DFA as the direct kernel codes it: a node of straight code for each hot state.
 *
 * LLVM's time grows faster than the code does, so only so many states are hot: the busiest in a
 * sample of the input, or without one, those nearest the start.
 * A token that leaves them is finished on the table, by a loop within the same kernel. */
#ifndef RX_PLAN_DIRECT_H
#define RX_PLAN_DIRECT_H

#include "plan/sample.h"

#define RX_COLD UINT32_MAX

typedef struct rx_edge {
    rx_byteset bytes;
    uint32_t node;  /* or RX_COLD */
    uint32_t taken; /* by the sample, as all counts here; 0 without one */
} rx_edge;

typedef struct rx_direct_node {
    uint32_t state;
    bool is_start; /* a start has a node of its own, which neither accepts nor loops */
    uint32_t rule;
    bool records;    /* it accepts, and a state after it does not */
    bool checks_end; /* every cycle of nodes holds one that does */
    rx_byteset loop; /* the bytes that lead back to it */
    rx_edge *edges;  /* for the other bytes that lead anywhere, the likeliest first */
    uint32_t edge_count;
    uint32_t visits, stays; /* of other nodes, or of a token's start; and turns of the loop */
} rx_direct_node;

typedef struct rx_direct {
    rx_direct_node *nodes;
    uint32_t node_count;
    uint32_t *start_node; /* [entry], or RX_COLD */
} rx_direct;

/* `sample` may be NULL. False when memory runs out. */
bool rx_direct_build(rx_direct *direct, const rx_plan *plan, const rx_sample *sample,
                     rx_arena *arena);

#endif
