#include "plan/outcome.h"

rx_cut rx_pattern_cut(const rx_pattern *pattern, uint32_t *bytes)
{
    *bytes = 0;
    if (!pattern->tail)
        return RX_CUT_NONE;
    if (pattern->tail->shortest == pattern->tail->longest) {
        *bytes = pattern->tail->shortest;
        return RX_CUT_DROP;
    }
    if (pattern->head->shortest == pattern->head->longest) {
        *bytes = pattern->head->shortest;
        return RX_CUT_KEEP;
    }
    return RX_CUT_SPLIT;
}

/* Puts a change of condition into the outcome. Returns false if it has one already. */
static bool fold_change(rx_outcome *outcome, rx_change change, uint32_t condition)
{
    bool first = outcome->change == RX_STAY;
    outcome->change = change;
    outcome->condition = condition;
    return first;
}

/* Unlike a cut, yyless leaves the line-start flag alone, and counts the text that yymore kept. */
static bool fold_less(rx_outcome *outcome, const rx_pattern *pattern, uint32_t keep,
                      bool less_is_a_cut)
{
    bool first = outcome->cut == RX_CUT_NONE;
    outcome->cut = RX_CUT_KEEP;
    outcome->cut_bytes = keep;
    return first && less_is_a_cut && keep > 0 && keep <= pattern->head->shortest;
}

static bool fold_effect(rx_outcome *outcome, const rx_pattern *pattern, rx_effect effect,
                        bool less_is_a_cut)
{
    switch (effect.type) {
    case RX_EFFECT_BEGIN: return fold_change(outcome, RX_BEGIN, effect.argument);
    case RX_EFFECT_PUSH: return fold_change(outcome, RX_PUSH, effect.argument);
    case RX_EFFECT_POP: return fold_change(outcome, RX_POP, 0);
    case RX_EFFECT_LESS: return fold_less(outcome, pattern, effect.argument, less_is_a_cut);
    case RX_EFFECT_MORE: outcome->joins = true; return true;
    case RX_EFFECT_ECHO: return true;
    }
    return false;
}

rx_outcome rx_outcome_of(const rx_grammar *grammar, uint32_t rule, bool deliver, bool less_is_a_cut)
{
    rx_outcome outcome = {.deliver = deliver};
    bool simple = !grammar->spec.no_default;
    if (rule > 0) {
        const rx_pattern *pattern = &grammar->patterns[rule - 1];
        const rx_action *action = grammar->spec.rules[rule - 1].action;
        outcome.cut = rx_pattern_cut(pattern, &outcome.cut_bytes);
        simple = outcome.cut != RX_CUT_SPLIT && (!pattern->tail || pattern->head->shortest > 0);
        if (!grammar->options->value[RELEX_OPTION_NO_ACTIONS]) {
            for (uint32_t i = 0; i < action->effect_count; i++)
                simple &= fold_effect(&outcome, pattern, action->effects[i], less_is_a_cut);
            simple &= !(action->needs_host && grammar->options->value[RELEX_OPTION_STOP_FOR_HOST]);
            outcome.deliver &= !(outcome.joins && rx_action_is_skip(action));
        }
    }
    return simple ? outcome : (rx_outcome){.needs_exact = true, .deliver = deliver};
}
