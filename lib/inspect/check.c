#include "automata/stages.h"
#include "inspect/survey.h"
#include "parsed.h"
#include "program/programs.h"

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

static void free_survey(rx_survey *survey)
{
    rx_dfa_free(&survey->dfa);
    free(survey->paths.items);
    rx_arena_free(&survey->arena);
}

/* Patterns can hide one another, but mostly have no DFA of a size that could show it. So they get
 * one quick try. */
static relex_status check_patterns(const rx_grammar *grammar, relex_diagnostics *diagnostics)
{
    enum { MOST_NFA_STATES = 100000, MOST_DFA_STATES = 5000 };
    rx_programs programs;
    relex_status status = rx_programs_build(&programs, grammar, diagnostics);
    rx_programs_free(&programs);
    if (status != RELEX_OK || grammar->spec.rule_count < 2)
        return status;

    relex_options modest = *grammar->options;
    modest.value[RELEX_OPTION_MAX_NFA_STATES] = MOST_NFA_STATES;
    modest.value[RELEX_OPTION_MAX_DFA_STATES] = MOST_DFA_STATES;
    rx_grammar small = *grammar;
    small.options = &modest;
    rx_survey survey = {.grammar = grammar, .diagnostics = diagnostics, .flex_is_silent = true};
    status = rx_dfa_build(&survey.dfa, &small, RX_KEEP_ALL_RULES, NULL);
    if (status == RELEX_OK && !(rx_survey_find_paths(&survey) && rx_check_hidden_rules(&survey)))
        status = RELEX_ERROR_MEMORY;
    free_survey(&survey);
    return status == RELEX_ERROR_LIMIT ? RELEX_OK : status;
}

relex_status relex_spec_check(const relex_spec *spec, unsigned flags,
                              relex_diagnostics *diagnostics)
{
    if (!spec || flags & ~(unsigned)(RELEX_CHECK_BACKING_UP | RELEX_CHECK_ALLOW_UNMATCHED))
        return RELEX_ERROR_USAGE;
    if (spec->grammar.reads_records)
        return check_patterns(&spec->grammar, diagnostics);
    check_empty_matches(&spec->grammar, diagnostics);
    rx_survey survey = {.grammar = &spec->grammar,
                        .diagnostics = diagnostics,
                        .flex_is_silent = rx_flex_may_keep_all_rules(&spec->grammar)};
    relex_status status = rx_dfa_build(&survey.dfa, &spec->grammar, RX_KEEP_ALL_RULES, NULL);
    if (status == RELEX_ERROR_LIMIT)
        status = excuse_large_dfa(&spec->grammar, diagnostics);
    else if (status == RELEX_OK && !run_checks(&survey, flags))
        status = RELEX_ERROR_MEMORY;
    free_survey(&survey);
    return status;
}
