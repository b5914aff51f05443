/* A pattern as a tree over bytes. Case, definitions and Unicode are already worked in.
 *
 * Nodes are immutable and may be shared, so `letters`, not the number of nodes, is what a walk
 * costs. Depth stays within a small multiple of the nesting limit, so a walk may recurse.
 *
 * A look's child holds no capture. It is built once however many looks share it, so it does not
 * count among their `letters` and `nodes`. The start and the end of the text are negative looks at
 * any byte. */
#ifndef RX_REGEX_TREE_H
#define RX_REGEX_TREE_H

#include "regex/byteset.h"
#include "support/source.h"

#define RX_UNBOUNDED UINT32_MAX

typedef enum rx_node_type {
    RX_NODE_EMPTY,    /* the empty string */
    RX_NODE_BYTES,    /* one byte of a set; an empty set is the empty language */
    RX_NODE_SEQUENCE, /* its children, one after another */
    RX_NODE_CHOICE,   /* one of its children; captures prefer the earlier */
    RX_NODE_REPEAT,   /* its child, `least` to `most` times */
    RX_NODE_CAPTURE,  /* its child, remembered as capture number `capture` of the rule */
    RX_NODE_ATOMIC,   /* the first match of its child, and never another */
    RX_NODE_LOOK      /* nothing, where its child matches next; see `behind` and `negative` */
} rx_node_type;

/* Where a part of a pattern was written. */
typedef struct rx_origin {
    rx_span span;
    const struct rx_origin *via; /* the reference to the definition that holds it, or NULL */
} rx_origin;

typedef struct rx_node {
    rx_node_type type;
    uint32_t child_count;
    const struct rx_node *const *children;
    const rx_byteset *bytes;
    uint32_t least, most; /* `most` may be RX_UNBOUNDED */
    uint32_t capture;
    bool lazy;     /* a repeat prefers fewer rounds */
    bool behind;   /* a look's child, which is of bounded length, must end here, not start */
    bool negative; /* it must not match */
    const rx_origin *origin; /* of it and all below it that have none, or NULL */

    bool needs_guards; /* it is or holds an atomic group or a look, which a plain NFA cannot be */
    uint32_t shortest, longest; /* bounds on a match, in bytes; `longest` may be RX_UNBOUNDED */
    uint32_t letters;           /* RX_NODE_BYTES leaves once counted repeats are written out */
    uint32_t nodes;             /* all nodes, likewise */
    uint32_t height;            /* 1 for a leaf */
} rx_node;

#endif
