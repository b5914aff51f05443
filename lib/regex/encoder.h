/* From sets of characters to trees over bytes. Equal sets give the same node. */
#ifndef RX_REGEX_ENCODER_H
#define RX_REGEX_ENCODER_H

#include "regex/charset.h"
#include "regex/nodes.h"
#include "support/interner.h"

typedef struct rx_node_cache {
    rx_interner keys;
    RX_ARRAY(const rx_node *) nodes; /* by key */
} rx_node_cache;

/* Ready once the first two members are set and the rest are zero. */
typedef struct rx_encoder {
    rx_report *report;
    bool utf8; /* characters are code points, not bytes */
    rx_node_cache by_set, by_branches;
} rx_encoder;

/* Matches one character of the set, which it may tidy. NULL when memory runs out. */
const rx_node *rx_encode(rx_encoder *encoder, rx_charset *set);

void rx_encoder_free(rx_encoder *encoder);

#endif
