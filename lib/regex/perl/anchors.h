/* Anchors and word boundaries, as looks. */
#ifndef RX_REGEX_PERL_ANCHORS_H
#define RX_REGEX_PERL_ANCHORS_H

#include "regex/perl/alphabet.h"
#include "regex/perl/named_sets.h"

typedef enum rx_anchor {
    RX_ANCHOR_TEXT_START,
    RX_ANCHOR_TEXT_END,
    RX_ANCHOR_LAST_LINE_END, /* the text's end, or before a newline that ends it */
    RX_ANCHOR_LINE_START,
    RX_ANCHOR_LINE_END,
    RX_ANCHOR_SEARCH_START, /* \G, which has no tree: in a record it is the start of the text */
    RX_ANCHOR_BOUNDARY,     /* of an ASCII word */
    RX_ANCHOR_NO_BOUNDARY,
    RX_ANCHOR_UNICODE_BOUNDARY,
    RX_ANCHOR_NO_UNICODE_BOUNDARY,
    RX_ANCHOR_COUNT
} rx_anchor;

/* Ready once the first two members are set and the rest is zero. */
typedef struct rx_anchors {
    rx_alphabet *alphabet;
    rx_named_sets *named_sets;
    const rx_node *trees[RX_ANCHOR_COUNT];
} rx_anchors;

/* Each anchor is made once. NULL when memory runs out. */
const rx_node *rx_anchor_tree(rx_anchors *anchors, rx_anchor anchor);

#endif
