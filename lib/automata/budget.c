#include "automata/budget.h"

#include <inttypes.h>

enum { FREE_STATES = 40000, STATES_PER_LETTER = 16, MEMBERS_PER_STATE = 64, STEPS_PER_STATE = 512 };

rx_budget rx_budget_for(const rx_nfa *nfa, const relex_options *options)
{
    uint64_t limit = (uint64_t)options->value[RELEX_OPTION_MAX_DFA_STATES];
    uint64_t usual_limit = (uint64_t)relex_options_get(NULL, RELEX_OPTION_MAX_DFA_STATES);
    uint64_t states = FREE_STATES + (uint64_t)nfa->letter_count * STATES_PER_LETTER;
    states = RX_MIN(states, usual_limit);
    /* A user who raises the limit expects that many more states, whatever the size of the spec. */
    if (limit > usual_limit)
        states += limit - usual_limit;
    rx_cost allowed = {RX_MIN(states, limit), states * MEMBERS_PER_STATE, states * STEPS_PER_STATE};
    return (rx_budget){.allowed = allowed, .max_states = limit};
}

uint32_t rx_budget_intern(rx_budget *budget, rx_interner *sets, const uint32_t *members,
                          size_t count)
{
    size_t known = sets->keys.count;
    uint32_t id = rx_intern(sets, members, count * sizeof *members);
    budget->spent.steps += count;
    if (id == known && count > 0) {
        budget->spent.states++;
        budget->spent.members += count;
    }
    return id;
}

relex_status rx_budget_report(const rx_budget *budget, const char *automaton,
                              const rx_grammar *grammar, relex_diagnostics *diagnostics)
{
    rx_span at = rx_whole_file(grammar->spec.source);
    if (budget->spent.states > budget->max_states)
        return rx_fail(diagnostics, RELEX_ERROR_LIMIT, at,
                       "%s needs more than the limit of %" PRIu64 " states (max-dfa-states)",
                       automaton, budget->max_states);
    bool too_many = budget->spent.states > budget->allowed.states;
    return rx_fail(diagnostics, RELEX_ERROR_LIMIT, at,
                   "%s passes its budget: %s %" PRIu64 " states, out of proportion to the rules; "
                   "raising max-dfa-states raises the budget",
                   automaton, too_many ? "it has over" : "it takes very large sets to make",
                   too_many ? budget->allowed.states : budget->spent.states);
}
