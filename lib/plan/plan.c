#include "plan/plan.h"

#include "support/interner.h"

relex_status rx_plan_rules(rx_plan *plan, const rx_grammar *grammar, const bool *deliver,
                           bool is_partial, rx_arena *arena)
{
    plan->grammar = grammar;
    plan->rule_count = grammar->spec.rule_count + 1 + is_partial;
    for (uint32_t i = 0; i < grammar->spec.rule_count; i++)
        plan->line_starts |= grammar->patterns[i].at_line_start;
    bool less_is_a_cut = !plan->line_starts && !rx_spec_has_effect(&grammar->spec, RX_EFFECT_MORE);

    rx_interner distinct = {0};
    uint32_t *outcome_of = RX_NEW(arena, uint32_t, plan->rule_count);
    bool ok = outcome_of != NULL;
    for (uint32_t rule = 0; ok && rule < plan->rule_count; rule++) {
        rx_outcome outcome = {.needs_exact = true};
        if (rule <= grammar->spec.rule_count)
            outcome = rx_outcome_of(grammar, rule, deliver[rule], less_is_a_cut);
        outcome_of[rule] = rx_intern(&distinct, &outcome, sizeof outcome);
        ok = outcome_of[rule] != RX_NO_ID;
    }
    rx_outcome *outcomes = ok ? RX_NEW(arena, rx_outcome, distinct.keys.count) : NULL;
    for (size_t i = 0; outcomes && i < distinct.keys.count; i++)
        outcomes[i] = *(const rx_outcome *)distinct.keys.items[i].bytes;
    plan->outcomes = outcomes;
    plan->outcome_count = (uint32_t)distinct.keys.count;
    plan->outcome_of = outcome_of;
    rx_interner_free(&distinct);
    return outcomes ? RELEX_OK : RELEX_ERROR_MEMORY;
}
