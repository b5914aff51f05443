/* Makes the nodes of a tree, and works out their measures, which saturate at RX_UNBOUNDED.
 * Each function returns NULL when memory runs out, or when it is given a NULL child. */
#ifndef RX_REGEX_NODES_H
#define RX_REGEX_NODES_H

#include "regex/tree.h"
#include "spec/report.h"

const rx_node *rx_node_empty(void);
const rx_node *rx_node_bytes(rx_report *report, const rx_byteset *bytes);

/* A sequence or a choice. Of one child, it is that child; a sequence of none is the empty string.
 */
const rx_node *rx_node_list(rx_report *report, rx_node_type type, const rx_node *const *children,
                            size_t count);

const rx_node *rx_node_repeat(rx_report *report, const rx_node *child, uint32_t least,
                              uint32_t most);
const rx_node *rx_node_capture(rx_report *report, const rx_node *child, uint32_t capture);
const rx_node *rx_node_lazy_repeat(rx_report *report, const rx_node *child, uint32_t least,
                                   uint32_t most);
const rx_node *rx_node_atomic(rx_report *report, const rx_node *child);
const rx_node *rx_node_look(rx_report *report, const rx_node *child, bool behind, bool negative);

/* The same node, as written at this place. */
const rx_node *rx_node_from(rx_report *report, const rx_node *node, const rx_origin *origin);

#endif
