/* The automaton on which traces are proved: a rule's tagged DFA, in product with what a trace says
 * about its tags and, for a lex rule, with the scanner's DFA.
 *
 * A tagged DFA keeps positions in registers. A proof only needs to know whether a tag holds the
 * position that the trace gives it, so here each tag of each thread is unset, right or wrong. That
 * leaves a finite automaton, whose states are made on demand. The caller says where the trace puts
 * each tag, as it comes to that place.
 *
 * A state may also stand for a set of states: all those that texts can be in at some point of the
 * trace. What is true of it is true of each member. */
#ifndef RX_TRACES_PROOF_PRODUCT_H
#define RX_TRACES_PROOF_PRODUCT_H

#include "plan/plan.h"
#include "traces/trace.h"

typedef uint32_t rx_proof_state;

enum {
    /* Some text that leads here cannot have the trace's captures. It is also the answer once memory
     * or the budget has run out, since that proves nothing. */
    RX_PROOF_WRONG,
    RX_PROOF_UNREACHED, /* the empty set: no text leads here */
    RX_PROOF_FIRST
};

/* A bit for each tag. */
typedef rx_byteset rx_tag_set;

typedef struct rx_proof_edge {
    rx_byteset bytes;
    rx_proof_state target;
    uint32_t sibling; /* the next edge of its state + 1, or 0 */
} rx_proof_edge;

typedef struct rx_proof_product {
    const rx_plan *plan;
    uint32_t rule;
    bool follows_scanner; /* its DFA */
    int64_t *budget;      /* of work; it falls below 0 when memory runs out, too */

    rx_machine machine;
    rx_stepper stepper;
    rx_interner keys; /* of state RX_PROOF_FIRST + id */
    RX_ARRAY(struct rx_proof_facts) facts;
    RX_ARRAY(rx_proof_edge) edges;
    rx_words key, members;
} rx_proof_product;

/* Without `settles_rule`, a lex rule is looked at alone, and gets none of RX_CLAIMS_OF_RULE. */
void rx_proof_open(rx_proof_product *product, const rx_plan *plan, uint32_t rule, bool settles_rule,
                   int64_t *budget);
void rx_proof_close(rx_proof_product *product);

rx_proof_state rx_proof_start(rx_proof_product *product);

/* The edge of a byte, with all the bytes that are known to go the same way. */
rx_proof_edge rx_proof_follow(rx_proof_product *product, rx_proof_state state, unsigned byte);

/* The trace puts these tags at the present position. */
rx_proof_state rx_proof_set_tags(rx_proof_product *product, rx_proof_state state,
                                 const rx_tag_set *tags);

/* The trace leaves these tags unset. */
rx_proof_state rx_proof_unset_tags(rx_proof_product *product, rx_proof_state state,
                                   const rx_tag_set *tags);

/* The next byte is none of these, as after a run of them. */
rx_proof_state rx_proof_exclude(rx_proof_product *product, rx_proof_state state,
                                const rx_byteset *bytes);

rx_proof_state rx_proof_union(rx_proof_product *product, const rx_proof_state *states,
                              size_t count);

/* The claims (trace.h) that hold for every text that ends in this state. */
unsigned rx_proof_claims(rx_proof_product *product, rx_proof_state state);

#endif
