/* Tells by literals which patterns of a list can match a text (regex/literals.h).
 *
 * It has two uses. To pass over lines, it searches a whole block for one clause of each pattern,
 * its key. To list the candidates for one record, it finds all the literals that the record holds;
 * a key that is among them then has the other clauses of its pattern checked. */
#ifndef RX_FILTER_FILTER_H
#define RX_FILTER_FILTER_H

#include "filter/literal_set.h"
#include "regex/grammar.h"

/* Immutable. */
typedef struct rx_filter {
    uint32_t rule_count;

    /* Each set has one clause of every rule, so there are none if some rule needs no literal. The
     * first has the keys; the others are for input in which those turn out to be common. */
    rx_literal_set keys[RX_MOST_CLAUSES];
    uint32_t key_set_count;
    bool keys_tell_all; /* a text that passes the first set needs no list of candidates */

    rx_literal_set literals;
    const uint32_t *first_keyed; /* [literal], and one more: its first entry of `keyed_rules` */
    const uint32_t *keyed_rules;
    const struct rx_filter_rule *rules; /* of rule n at [n - 1] */
    const uint64_t *unfiltered;         /* bit n - 1 for each rule n that has no key */
} rx_filter;

/* Working memory, good for any filter. All zeros is ready. */
typedef struct rx_candidates {
    RX_ARRAY(uint32_t) rules;  /* the result, in ascending order */
    RX_ARRAY(uint32_t) starts; /* of such a rule n at [n - 1]: no match of it starts before this */
    RX_ARRAY(uint32_t) seen;   /* all 0 between calls */
    RX_ARRAY(uint32_t) found;
    RX_ARRAY(uint64_t) bits;
} rx_candidates;

/* For a grammar of patterns. Under RELEX_USE_NEVER no rule has a key. NULL when memory runs out. */
const rx_filter *rx_filter_build(const rx_grammar *grammar, rx_arena *arena);

/* Lists the rules that may match. False when memory runs out. */
bool rx_filter_list(const rx_filter *filter, rx_candidates *candidates, const uint8_t *text,
                    uint32_t size);

void rx_candidates_free(rx_candidates *candidates);

#endif
