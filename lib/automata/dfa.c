/* The pipeline from a grammar to its minimal DFA. */
#include "automata/passes.h"

#include <stdlib.h>

static relex_status minimize(rx_dfa *dfa, const relex_options *options, rx_budget *budget)
{
    bool by_reversal = options->value[RELEX_OPTION_MINIMIZER] == RELEX_MINIMIZER_BRZOZOWSKI;
    rx_partition partition;
    relex_status status = rx_partition_by_rules(&partition, dfa);
    if (status == RELEX_OK)
        status =
            by_reversal ? rx_brzozowski(&partition, dfa, budget) : rx_hopcroft(&partition, dfa);
    if (status == RELEX_OK)
        status = rx_quotient(dfa, &partition);
    if (status == RELEX_OK)
        rx_dfa_merge_classes(dfa);
    free(partition.block_of);
    return status;
}

relex_status rx_dfa_determinize(rx_dfa *dfa, const rx_grammar *grammar, rx_acceptance acceptance,
                                rx_budget *budget, rx_measures *measures,
                                relex_diagnostics *diagnostics)
{
    *dfa = (rx_dfa){0};
    rx_nfa *nfa = NULL;
    relex_status status = rx_nfa_build(&nfa, grammar, measures, diagnostics);
    if (status != RELEX_OK)
        return status;
    uint64_t clock = rx_clock_ns();
    *budget = rx_budget_for(nfa, grammar->options);
    status = rx_subset(dfa, nfa, acceptance, budget);
    rx_nfa_free(nfa);
    rx_measure_lap(measures, RELEX_MEASURE_SUBSET_NS, &clock);
    if (status == RELEX_OK)
        measures->value[RELEX_MEASURE_DFA_STATES] = dfa->state_count - 1;
    if (status == RELEX_ERROR_LIMIT)
        rx_budget_report(budget, "the DFA", grammar, diagnostics);
    return status;
}

/* Minimising can leave most of the table unused. If it cannot shrink, it stays. */
static void release_spare_rows(rx_dfa *dfa)
{
    size_t cells = (size_t)dfa->state_count * dfa->classes.count;
    uint32_t *smaller = realloc(dfa->next, cells * sizeof *smaller);
    if (smaller)
        dfa->next = smaller;
}

relex_status rx_dfa_build(rx_dfa *dfa, const rx_grammar *grammar, rx_acceptance acceptance,
                          rx_measures *measures, relex_diagnostics *diagnostics)
{
    rx_measures unwanted = {0};
    if (!measures)
        measures = &unwanted;
    rx_budget budget;
    relex_status status =
        rx_dfa_determinize(dfa, grammar, acceptance, &budget, measures, diagnostics);
    if (status != RELEX_OK)
        return status;

    uint64_t clock = rx_clock_ns();
    status = minimize(dfa, grammar->options, &budget);
    if (status == RELEX_ERROR_LIMIT)
        rx_budget_report(&budget, "Brzozowski's reversed DFA", grammar, diagnostics);
    if (status != RELEX_OK) {
        rx_dfa_free(dfa);
        return status;
    }
    release_spare_rows(dfa);
    rx_measure_lap(measures, RELEX_MEASURE_MINIMIZE_NS, &clock);
    measures->value[RELEX_MEASURE_MIN_STATES] = dfa->state_count - 1;
    measures->value[RELEX_MEASURE_BYTE_CLASSES] = dfa->classes.count;
    return RELEX_OK;
}

void rx_dfa_free(rx_dfa *dfa)
{
    free(dfa->next);
    free(dfa->accept);
    free(dfa->start);
    free(dfa->rules_from);
    free(dfa->rules);
    *dfa = (rx_dfa){0};
}
