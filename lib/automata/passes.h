/* The passes from an NFA to the minimal DFA, in the order in which they run. */
#ifndef RX_AUTOMATA_PASSES_H
#define RX_AUTOMATA_PASSES_H

#include "automata/budget.h"

/* States are numbered as a breadth-first search from the entries meets them. */
relex_status rx_subset(rx_dfa *dfa, const rx_nfa *nfa, rx_acceptance acceptance, rx_budget *budget);

/* The pipeline up to here, which also sets the budget. */
relex_status rx_dfa_determinize(rx_dfa *dfa, const rx_grammar *grammar, rx_acceptance acceptance,
                                rx_budget *budget, rx_measures *measures,
                                relex_diagnostics *diagnostics);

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
