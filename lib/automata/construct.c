/* From the rules of a grammar to one NFA, with a start for each entry. */
#include "automata/builder.h"
#include "automata/passes.h"

#include <stdlib.h>

typedef uint32_t construction_fn(rx_builder *builder, const rx_pattern *pattern, uint32_t rule);

static void add_rule(rx_builder *builder, const rx_grammar *grammar, uint32_t rule,
                     construction_fn *construct)
{
    const rx_pattern *pattern = &grammar->patterns[rule - 1];
    const rx_rule *written = &grammar->spec.rules[rule - 1];
    uint32_t start = (pattern->head->needs_guards ? rx_unfold : construct)(builder, pattern, rule);
    for (uint32_t i = 0; i < written->condition_count; i++) {
        uint32_t entry = rx_entry(written->conditions[i], pattern->at_line_start);
        builder->nfa->start[entry] = rx_builder_either(builder, start, builder->nfa->start[entry]);
    }
}

/* At the start of a line, the rules without ^ are active too. */
static void join_entries(rx_builder *builder)
{
    rx_nfa *nfa = builder->nfa;
    for (uint32_t condition = 0; rx_entry(condition, false) < nfa->entry_count; condition++) {
        uint32_t anywhere = nfa->start[rx_entry(condition, false)];
        uint32_t *anchored = &nfa->start[rx_entry(condition, true)];
        if (builder->letters_are_states)
            nfa->state_count += (anywhere != RX_NOWHERE) + (*anchored != RX_NOWHERE);
        *anchored = rx_builder_either(builder, *anchored, anywhere);
    }
    if (builder->status == RELEX_OK && nfa->state_count > builder->max_states)
        builder->status = RELEX_ERROR_LIMIT;
}

static relex_status add_rules(rx_builder *builder, const rx_grammar *grammar,
                              construction_fn *construct)
{
    rx_nfa *nfa = builder->nfa;
    nfa->rule_count = grammar->spec.rule_count;
    nfa->entry_count = rx_entry(grammar->spec.condition_count, false);
    nfa->start = calloc(nfa->entry_count, sizeof *nfa->start);
    if (!nfa->start)
        return RELEX_ERROR_MEMORY;
    /* From the last rule, so that Glushkov's letters lie in the exact reverse of spec order. */
    for (uint32_t rule = nfa->rule_count; rule > 0; rule--)
        add_rule(builder, grammar, rule, construct);
    join_entries(builder);
    return builder->status;
}

relex_status rx_nfa_construct(rx_nfa **nfa, const rx_grammar *grammar,
                              relex_construction construction, relex_diagnostics *diagnostics)
{
    bool glushkov = construction != RELEX_CONSTRUCTION_THOMPSON;
    uint32_t limit = (uint32_t)grammar->options->value[RELEX_OPTION_MAX_NFA_STATES];
    rx_builder builder = rx_builder_start(limit, glushkov);
    relex_status status = builder.status;
    if (status == RELEX_OK)
        status = add_rules(&builder, grammar, glushkov ? rx_glushkov : rx_thompson);
    if (status == RELEX_ERROR_LIMIT)
        rx_fail(diagnostics, status, rx_whole_file(grammar->spec.source),
                "the NFA is too large for the limit of %u states (max-nfa-states)", limit);
    *nfa = status == RELEX_OK ? builder.nfa : NULL;
    if (!*nfa)
        rx_nfa_free(builder.nfa);
    return status;
}
