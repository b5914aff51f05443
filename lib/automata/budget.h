/* How much a subset construction may spend before it gives up.
 *
 * A real spec has about as many DFA states as its NFA has letters (nfa.h). So a budget in
 * proportion to the letters stops an exponential blow-up long before the limit on states would. */
#ifndef RX_AUTOMATA_BUDGET_H
#define RX_AUTOMATA_BUDGET_H

#include "automata/nfa.h"
#include "regex/grammar.h"

typedef struct rx_cost {
    uint64_t states;
    uint64_t members; /* of the state sets kept */
    uint64_t steps;
} rx_cost;

typedef struct rx_budget {
    rx_cost allowed, spent;
    uint64_t max_states; /* the user's limit */
} rx_budget;

rx_budget rx_budget_for(const rx_nfa *nfa, const relex_options *options);

static inline bool rx_budget_is_overdrawn(const rx_budget *budget)
{
    return budget->spent.states > budget->allowed.states ||
           budget->spent.members > budget->allowed.members ||
           budget->spent.steps > budget->allowed.steps;
}

/* The set's number, charging for it if it is new. RX_NO_ID when memory runs out. */
uint32_t rx_budget_intern(rx_budget *budget, rx_interner *sets, const uint32_t *members,
                          size_t count);

/* Says what `automaton` ran out of, and returns RELEX_ERROR_LIMIT. */
relex_status rx_budget_report(const rx_budget *budget, const char *automaton,
                              const rx_grammar *grammar, relex_diagnostics *diagnostics);

#endif
