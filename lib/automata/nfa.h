/* A nondeterministic automaton, in the one form that both constructions produce.
 *
 * A node is a letter, which reads one byte of a set; a fork, which has two epsilon edges; or a
 * final node, which accepts a rule. In Thompson's construction every node is a state. In Glushkov's
 * only the letters, his positions, are states, and a fork is the union of two sets of letters. That
 * lets follow sets share their parts, where written out they would take quadratic space. */
#ifndef RX_AUTOMATA_NFA_H
#define RX_AUTOMATA_NFA_H

#include "automata/dfa.h"
#include "support/interner.h"

/* Node 0 is a fork with no way out: the missing edge, and the empty set. */
enum { RX_NOWHERE = 0 };

typedef enum rx_nfa_node_type { RX_NFA_FORK, RX_NFA_LETTER, RX_NFA_FINAL } rx_nfa_node_type;

typedef struct rx_nfa_node {
    rx_nfa_node_type type;
    uint32_t next;
    union {
        uint32_t other; /* a fork's second edge */
        uint32_t label; /* the bytes that a letter reads */
        uint32_t rule;  /* of a final node */
    };
} rx_nfa_node;

/* Immutable once it is built, so any number of threads may read it. */
typedef struct rx_nfa {
    RX_ARRAY(rx_nfa_node) nodes;
    rx_interner labels; /* of rx_byteset */
    uint32_t *start;    /* [entry] */
    uint32_t entry_count, rule_count, letter_count;
    uint32_t state_count; /* as its construction counts them */
    rx_classes classes;
} rx_nfa;

static inline const rx_byteset *rx_nfa_label(const rx_nfa *nfa, uint32_t label)
{
    return nfa->labels.keys.items[label].bytes;
}

/* The coarsest classes that no label cuts, in the order of their first bytes. */
void rx_nfa_find_classes(rx_nfa *nfa);

void rx_nfa_free(rx_nfa *nfa);

#endif
