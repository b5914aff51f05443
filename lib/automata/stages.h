/* The three stages from a grammar to its minimal DFA. Each runs the passes that the grammar's
 * options choose, and records its size and time in `measures`. Past a limit it reports which, and
 * returns RELEX_ERROR_LIMIT. A stage that fails leaves no automaton. */
#ifndef RX_AUTOMATA_STAGES_H
#define RX_AUTOMATA_STAGES_H

#include "automata/budget.h"
#include "support/measures.h"

/* Thompson's construction or Glushkov's, trimmed. `measures` may be NULL. */
relex_status rx_nfa_build(rx_nfa **nfa, const rx_grammar *grammar, rx_measures *measures,
                          relex_diagnostics *diagnostics);

/* A DFA on its way, with the budget that its two stages share. */
typedef struct rx_dfa_job {
    rx_dfa *dfa;
    const rx_grammar *grammar;
    rx_measures *measures;
    relex_diagnostics *diagnostics;
    rx_budget budget; /* set by rx_determinize */
} rx_dfa_job;

/* The subset construction. */
relex_status rx_determinize(rx_dfa_job *job, const rx_nfa *nfa, rx_acceptance acceptance);

/* Hopcroft's algorithm or Brzozowski's. */
relex_status rx_minimize(rx_dfa_job *job);

/* For a DFA that came another way, and has no budget. It stays the caller's to free. */
relex_status rx_minimize_by_hopcroft(rx_dfa *dfa);

/* For callers that need only the result: the first two stages, and all three. */
relex_status rx_dfa_build_subsets(rx_dfa *dfa, const rx_grammar *grammar,
                                  relex_diagnostics *diagnostics);
relex_status rx_dfa_build(rx_dfa *dfa, const rx_grammar *grammar, rx_acceptance acceptance,
                          relex_diagnostics *diagnostics);

#endif
