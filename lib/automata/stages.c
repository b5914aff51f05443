#include "automata/stages.h"

#include "automata/passes.h"

#include <stdlib.h>

relex_status rx_nfa_build(rx_nfa **nfa, const rx_grammar *grammar, rx_measures *measures,
                          relex_diagnostics *diagnostics)
{
    uint64_t clock = rx_clock_ns();
    relex_construction construction = grammar->options->value[RELEX_OPTION_CONSTRUCTION];
    relex_status status = rx_nfa_construct(nfa, grammar, construction, diagnostics);
    if (!*nfa)
        return status;
    if (!rx_nfa_trim(*nfa)) {
        rx_nfa_free(*nfa);
        *nfa = NULL;
        return RELEX_ERROR_MEMORY;
    }
    rx_nfa_find_classes(*nfa);
    if (measures) {
        measures->value[RELEX_MEASURE_NFA_STATES] = (*nfa)->state_count;
        measures->value[RELEX_MEASURE_BYTE_CLASSES] = (*nfa)->classes.count;
        rx_measure_lap(measures, RELEX_MEASURE_NFA_NS, &clock);
    }
    return RELEX_OK;
}

relex_status rx_determinize(rx_dfa_job *job, const rx_nfa *nfa, rx_acceptance acceptance)
{
    uint64_t clock = rx_clock_ns();
    job->budget = rx_budget_for(nfa, job->grammar->options);
    relex_status status = rx_subset(job->dfa, nfa, acceptance, &job->budget);
    rx_measure_lap(job->measures, RELEX_MEASURE_SUBSET_NS, &clock);
    if (status == RELEX_OK)
        job->measures->value[RELEX_MEASURE_DFA_STATES] = job->dfa->state_count - 1;
    if (status == RELEX_ERROR_LIMIT)
        rx_budget_report(&job->budget, "the DFA", job->grammar, job->diagnostics);
    return status;
}

static relex_status merge_equal_states(rx_dfa *dfa, bool by_reversal, rx_budget *budget)
{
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

/* Minimising can leave most of the table unused. If it cannot shrink, it stays. */
static void release_spare_rows(rx_dfa *dfa)
{
    size_t cells = (size_t)dfa->state_count * dfa->classes.count;
    uint32_t *smaller = realloc(dfa->next, cells * sizeof *smaller);
    if (smaller)
        dfa->next = smaller;
}

relex_status rx_minimize(rx_dfa_job *job)
{
    rx_dfa *dfa = job->dfa;
    uint64_t clock = rx_clock_ns();
    int64_t minimizer = job->grammar->options->value[RELEX_OPTION_MINIMIZER];
    relex_status status =
        merge_equal_states(dfa, minimizer == RELEX_MINIMIZER_BRZOZOWSKI, &job->budget);
    if (status == RELEX_ERROR_LIMIT)
        rx_budget_report(&job->budget, "Brzozowski's reversed DFA", job->grammar, job->diagnostics);
    if (status != RELEX_OK) {
        rx_dfa_free(dfa);
        return status;
    }
    release_spare_rows(dfa);
    rx_measure_lap(job->measures, RELEX_MEASURE_MINIMIZE_NS, &clock);
    job->measures->value[RELEX_MEASURE_MIN_STATES] = dfa->state_count - 1;
    job->measures->value[RELEX_MEASURE_BYTE_CLASSES] = dfa->classes.count;
    return RELEX_OK;
}

relex_status rx_minimize_by_hopcroft(rx_dfa *dfa)
{
    relex_status status = merge_equal_states(dfa, false, NULL);
    if (status == RELEX_OK)
        release_spare_rows(dfa);
    return status;
}

static relex_status build_subsets(rx_dfa_job *job, rx_acceptance acceptance)
{
    *job->dfa = (rx_dfa){0};
    rx_nfa *nfa = NULL;
    relex_status status = rx_nfa_build(&nfa, job->grammar, NULL, job->diagnostics);
    if (status == RELEX_OK)
        status = rx_determinize(job, nfa, acceptance);
    rx_nfa_free(nfa);
    return status;
}

relex_status rx_dfa_build_subsets(rx_dfa *dfa, const rx_grammar *grammar,
                                  relex_diagnostics *diagnostics)
{
    rx_measures unwanted = {0};
    rx_dfa_job job = {
        .dfa = dfa, .grammar = grammar, .measures = &unwanted, .diagnostics = diagnostics};
    return build_subsets(&job, RX_KEEP_FIRST_RULE);
}

relex_status rx_dfa_build(rx_dfa *dfa, const rx_grammar *grammar, rx_acceptance acceptance,
                          relex_diagnostics *diagnostics)
{
    rx_measures unwanted = {0};
    rx_dfa_job job = {
        .dfa = dfa, .grammar = grammar, .measures = &unwanted, .diagnostics = diagnostics};
    relex_status status = build_subsets(&job, acceptance);
    return status == RELEX_OK ? rx_minimize(&job) : status;
}
