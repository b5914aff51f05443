/* From syntax over characters to a tree over bytes. */
#ifndef RX_REGEX_PERL_LOWER_H
#define RX_REGEX_PERL_LOWER_H

#include "regex/perl/syntax.h"

/* Ready once the first three members are set and the rest is zero. */
typedef struct rx_lowering {
    rx_report *report;
    rx_alphabet *alphabet;
    rx_anchors *anchors;
    rx_interner look_keys;
    RX_ARRAY(const rx_node *) looks;    /* by key, so that equal looks share their child */
    RX_ARRAY(const rx_node *) operands; /* of the lists that are being lowered */
    uint64_t letters, nodes;            /* of all trees so far */
} rx_lowering;

/* Lowers syntax that must match all of a text. NULL after an error; one of size is put `at`. */
const rx_node *rx_lower(rx_lowering *lowering, const rx_syntax *syntax, rx_span at);

void rx_lowering_free(rx_lowering *lowering);

#endif
