/* Searches every reading of some lines for an address, or for a kind of %option anywhere. */
#ifndef RX_LOGS_REDACT_ANYWHERE_H
#define RX_LOGS_REDACT_ANYWHERE_H

#include "logs/redact/readings.h"
#include "logs/redact/rules.h"

/* A kind, and how to find it: with a finder, or else with the rules of a start condition. */
typedef struct sought_kind {
    uint32_t reason;
    address_finder *find;
    const relex_scanner *scanner;
    uint32_t condition;
} sought_kind;

/* One thread's working memory. All zeros is ready. */
typedef struct kind_finder {
    span_list spans, taken, merged;
    rule_runner rules;
} kind_finder;

/* Where two readings overlap, the one with fewer escapes left wins. */
void rx_find_anywhere(kind_finder *self, const sought_kind *kind, readings *lines, findings *found);

void rx_kind_finder_free(kind_finder *self);

#endif
