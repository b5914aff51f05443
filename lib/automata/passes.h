/* The passes from a grammar to the minimal DFA, in the order in which they run. */
#ifndef RX_AUTOMATA_PASSES_H
#define RX_AUTOMATA_PASSES_H

#include "automata/budget.h"

/* The automaton just as the construction leaves it. */
relex_status rx_nfa_construct(rx_nfa **nfa, const rx_grammar *grammar,
                              relex_construction construction, relex_diagnostics *diagnostics);

/* Cuts every edge from which no rule can be matched, and leads edges past forks that offer no
 * choice. False when memory runs out. */
bool rx_nfa_trim(rx_nfa *nfa);

/* States are numbered as a breadth-first search from the entries meets them. */
relex_status rx_subset(rx_dfa *dfa, const rx_nfa *nfa, rx_acceptance acceptance, rx_budget *budget);

/* Blocks are numbered from 0, and none is empty. */
typedef struct rx_partition {
    uint32_t *block_of;
    uint32_t block_count;
} rx_partition;

/* Puts states together if they accept alike. The caller frees `block_of`, come what may. */
relex_status rx_partition_by_rules(rx_partition *partition, const rx_dfa *dfa);

/* Each refines that partition until states are together only if no input tells them apart. */
relex_status rx_hopcroft(rx_partition *partition, const rx_dfa *dfa);
relex_status rx_brzozowski(rx_partition *partition, const rx_dfa *dfa, rx_budget *budget);

/* Makes each block a state. The numbering is again breadth-first, by entry and then by byte, so
 * minimal DFAs that behave alike are equal. */
relex_status rx_quotient(rx_dfa *dfa, rx_partition *partition);

void rx_dfa_merge_classes(rx_dfa *dfa);

#endif
