/* What the NFA constructions share. A failure sticks: from then on each new node is RX_NOWHERE and
 * the automaton is good only for freeing, so a construction needs no error paths. */
#ifndef RX_AUTOMATA_BUILDER_H
#define RX_AUTOMATA_BUILDER_H

#include "automata/nfa.h"
#include "regex/grammar.h"

typedef struct rx_builder {
    rx_nfa *nfa; /* the caller's to free */
    relex_status status;
    bool letters_are_states; /* and no other node is */
    uint32_t max_states;
    uint64_t steps_left; /* bounds what the states do not: other nodes, and the walk itself */
} rx_builder;

rx_builder rx_builder_start(uint32_t max_states, bool letters_are_states);

uint32_t rx_builder_add(rx_builder *builder, rx_nfa_node node);
uint32_t rx_builder_fork(rx_builder *builder, uint32_t next, uint32_t other);

/* Returns a node that leads to both. That is one of them if the other is RX_NOWHERE or the same. */
uint32_t rx_builder_either(rx_builder *builder, uint32_t one, uint32_t other);

/* A letter, yet to be added or set. */
rx_nfa_node rx_builder_letter(rx_builder *builder, const rx_byteset *bytes, uint32_t next);

/* Fills in a node that was added as a fork with no edges. */
void rx_builder_set(rx_builder *builder, uint32_t index, rx_nfa_node node);

/* Call before each subtree. False if there is nothing to build: it has no letters and so matches
 * just the empty string, or the builder has failed. */
bool rx_builder_enter(rx_builder *builder, const rx_node *tree);

static inline rx_nfa_node rx_fork_node(uint32_t next, uint32_t other)
{
    return (rx_nfa_node){RX_NFA_FORK, next, .other = other};
}

static inline rx_nfa_node rx_final_node(uint32_t rule)
{
    return (rx_nfa_node){RX_NFA_FINAL, RX_NOWHERE, .rule = rule};
}

/* Each adds the pattern as rule `rule`, and returns the node at which it starts. */
uint32_t rx_thompson(rx_builder *builder, const rx_pattern *pattern, uint32_t rule);
uint32_t rx_glushkov(rx_builder *builder, const rx_pattern *pattern, uint32_t rule);
uint32_t rx_unfold(rx_builder *builder, const rx_pattern *pattern, uint32_t rule);

/* The same for one tree, read from its last byte to its first. */
uint32_t rx_thompson_reversed(rx_builder *builder, const rx_node *tree, uint32_t rule);

#endif
