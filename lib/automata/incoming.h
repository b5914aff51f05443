/* The transitions of a DFA, listed by the state that they lead to. */
#ifndef RX_AUTOMATA_INCOMING_H
#define RX_AUTOMATA_INCOMING_H

#include "automata/dfa.h"

/* The edges into state s are edges[from[s]] up to edges[from[s + 1]], by ascending source. */
typedef struct rx_incoming {
    uint32_t *from, *edges;
    uint32_t omitted; /* the one state whose edges are left out: often most of the table */
} rx_incoming;

typedef enum rx_omission { RX_OMIT_DEAD, RX_OMIT_BUSIEST } rx_omission;

/* Reads only the DFA's size and transitions. False when memory runs out. */
bool rx_incoming_init(rx_incoming *incoming, const rx_dfa *dfa, rx_omission omission,
                      rx_arena *arena);

/* The limit on states lets an edge fit in one word. */
static inline uint32_t rx_edge_source(uint32_t edge)
{
    return edge >> 8;
}

static inline uint32_t rx_edge_class(uint32_t edge)
{
    return edge & 0xFF;
}

#endif
