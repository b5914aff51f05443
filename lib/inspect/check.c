#include "automata/stages.h"
#include "inspect/survey.h"
#include "parsed.h"

#include <stdlib.h>

static bool may_change_state(const rx_action *action)
{
    for (uint32_t i = 0; i < action->effect_count; i++) {
        rx_effect_type type = action->effects[i].type;
        if (type == RX_EFFECT_BEGIN || type == RX_EFFECT_PUSH || type == RX_EFFECT_POP)
            return true;
    }
    return action->needs_host;
}

static void check_empty_matches(const rx_grammar *grammar, relex_diagnostics *diagnostics)
{
    for (uint32_t rule = 1; rule <= grammar->spec.rule_count; rule++) {
        const rx_pattern *pattern = &grammar->patterns[rule - 1];
        const rx_rule *written = &grammar->spec.rules[rule - 1];
        if (pattern->head->shortest > 0)
            continue;
        if (pattern->tail && pattern->tail->longest > 0 && !may_change_state(written->action))
            rx_warn(diagnostics, written->pattern,
                    "rule %u matches the empty string before its trailing context; such a token "
                    "would repeat for ever, and stops the scan",
                    rule);
        else if (!pattern->tail || pattern->tail->shortest == 0)
            rx_warn(diagnostics, written->pattern,
                    "rule %u matches the empty string, but only its longer matches make tokens",
                    rule);
    }
}

/* The spec is sound if it can run on the lazy back end, which takes only the NFA. */
static relex_status excuse_large_dfa(const rx_grammar *grammar, relex_diagnostics *diagnostics)
{
    rx_nfa *nfa = NULL;
    relex_status status = rx_nfa_build(&nfa, grammar, NULL, diagnostics);
    rx_nfa_free(nfa);
    if (status == RELEX_OK)
        rx_note(diagnostics, rx_whole_file(grammar->spec.source),
                "the DFA passes its budget (max-dfa-states), so the spec needs the lazy back end, "
                "and was not checked for hidden rules, unmatched input or backing up");
    return status;
}

static bool run_checks(rx_survey *survey, unsigned flags)
{
    return rx_survey_find_paths(survey) && rx_check_hidden_rules(survey) &&
           ((flags & RELEX_CHECK_ALLOW_UNMATCHED) || rx_check_unmatched_input(survey)) &&
           (!(flags & RELEX_CHECK_BACKING_UP) || rx_check_backing_up(survey));
}

relex_status relex_spec_check(const relex_spec *spec, unsigned flags,
                              relex_diagnostics *diagnostics)
{
    if (!spec || flags & ~(unsigned)(RELEX_CHECK_BACKING_UP | RELEX_CHECK_ALLOW_UNMATCHED))
        return RELEX_ERROR_USAGE;
    check_empty_matches(&spec->grammar, diagnostics);
    rx_survey survey = {.grammar = &spec->grammar, .diagnostics = diagnostics};
    relex_status status = rx_dfa_build(&survey.dfa, &spec->grammar, RX_KEEP_ALL_RULES, NULL);
    if (status == RELEX_ERROR_LIMIT)
        status = excuse_large_dfa(&spec->grammar, diagnostics);
    else if (status == RELEX_OK && !run_checks(&survey, flags))
        status = RELEX_ERROR_MEMORY;
    rx_dfa_free(&survey.dfa);
    free(survey.paths.items);
    rx_arena_free(&survey.arena);
    return status;
}
