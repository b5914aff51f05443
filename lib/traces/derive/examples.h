/* The tokens of a sample for which one trace is derived. They have one rule and the same captures,
 * in the same order, except that a placeholder may stand for a capture that took no part. */
#ifndef RX_TRACES_DERIVE_EXAMPLES_H
#define RX_TRACES_DERIVE_EXAMPLES_H

#include "traces/proof_product.h"
#include "traces/sample.h"

/* Positions count from the start of the sample's text. */
typedef struct rx_example {
    uint32_t token; /* its number in the sample */
    uint32_t start, end;
    uint32_t *places;  /* [rank]: of each tag */
    rx_tag_set absent; /* the start tags of the captures for which it has a placeholder */

    /* While a trace is derived: the piece for which a step is wanted, and the states that are known
     * to end right from each position. */
    uint32_t at, stop;
    rx_proof_state *good_states;
} rx_example;

typedef struct rx_examples {
    uint32_t rule;
    uint32_t rank_count;
    uint8_t tag_of[RX_MOST_TRACE_TAGS]; /* [rank]: the tags that take part, in the text's order */
    rx_example *list;
    uint32_t count;
} rx_examples;

/* Picks as many as it can of the tokens with these numbers. False if memory runs out. */
bool rx_examples_pick(rx_examples *examples, const rx_trace_sample *sample, const uint32_t *tokens,
                      uint32_t count, rx_arena *arena);

#endif
