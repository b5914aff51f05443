/* The DFA in the form from which the direct kernel is generated. Each hot state becomes a node: a
 * piece of straight code that tests the next byte and jumps to another node.
 *
 * LLVM's time grows faster than the code does, so the number of nodes is limited. They go to the
 * busiest states in a sample of the input or, without a sample, to those nearest the start. A token
 * that reaches any other state, a cold one, is finished by a loop over the table in the same
 * kernel. */
#ifndef RX_PLAN_DIRECT_H
#define RX_PLAN_DIRECT_H

#include "plan/sample.h"

#define RX_COLD UINT32_MAX

typedef struct rx_edge {
    rx_byteset bytes;
    uint32_t node;  /* or RX_COLD */
    uint32_t taken; /* how often the sample took it; 0 without one */
} rx_edge;

typedef struct rx_direct_node {
    uint32_t state;
    bool is_start; /* a start has a node of its own, which neither accepts nor loops */
    uint32_t rule;
    bool records;    /* it must save its match, since a state after it does not accept */
    bool checks_end; /* it tests for the end of the input; every cycle has such a node */
    rx_byteset loop; /* the bytes that lead back to it */
    rx_edge *edges;  /* for the other bytes that lead anywhere, the likeliest first */
    uint32_t edge_count;
    uint32_t visits, stays; /* how often the sample entered it, and went round its loop */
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
