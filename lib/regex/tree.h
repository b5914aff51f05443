/* A pattern as a tree over bytes. Case, definitions and Unicode are already worked in.
 *
 * Nodes are immutable and may be shared, so `letters`, not the number of nodes, is what a walk
 * costs. Depth stays within a small multiple of the nesting limit, so a walk may recurse. */
#ifndef RX_REGEX_TREE_H
#define RX_REGEX_TREE_H

#include "regex/byteset.h"

#define RX_UNBOUNDED UINT32_MAX

typedef enum rx_node_type {
    RX_NODE_EMPTY,    /* the empty string */
    RX_NODE_BYTES,    /* one byte of a set; an empty set is the empty language */
    RX_NODE_SEQUENCE, /* its children, one after another */
    RX_NODE_CHOICE,   /* one of its children; captures prefer the earlier */
    RX_NODE_REPEAT,   /* its child, `least` to `most` times */
    RX_NODE_CAPTURE   /* its child, remembered as capture number `capture` of the rule */
} rx_node_type;

typedef struct rx_node {
    rx_node_type type;
    uint32_t child_count;
    const struct rx_node *const *children;
    const rx_byteset *bytes;
    uint32_t least, most; /* `most` may be RX_UNBOUNDED */
    uint32_t capture;

    uint32_t shortest, longest; /* bounds on a match, in bytes; `longest` may be RX_UNBOUNDED */
    uint32_t letters;           /* RX_NODE_BYTES leaves once counted repeats are written out */
    uint32_t nodes;             /* all nodes, likewise */
    uint32_t height;            /* 1 for a leaf */
} rx_node;

#endif
