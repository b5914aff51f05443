#include "scanner/kinds.h"

#include <stdio.h>
#include <string.h>

static uint32_t intern_name(rx_interner *names, const char *name)
{
    return rx_intern(names, name, strlen(name));
}

static bool describe_rule(rx_kinds *kinds, const rx_grammar *grammar, uint32_t number)
{
    relex_rule *rule = &kinds->rules[number];
    char numbered[32];
    const char *name = "unmatched";
    if (number > 0) {
        const rx_rule *written = &grammar->spec.rules[number - 1];
        const rx_action *action = written->action;
        snprintf(numbered, sizeof numbered, "rule_%u", number);
        name = action->kind ? action->kind : numbered;
        rule->line = rx_span_line(written->pattern);
        rule->pattern = rx_span_text(written->pattern);
        rule->pattern_size = rx_span_size(written->pattern);
        rule->skipped = rx_action_is_skip(action);
        rule->needs_host = action->needs_host;
        const rx_pattern *pattern = &grammar->patterns[number - 1];
        rule->is_grok = pattern->is_grok;
        rule->capture_count = pattern->capture_count;
        for (uint32_t i = 0; i < pattern->capture_count; i++)
            rule->decodes |= rx_capture_is_decoded(&pattern->captures[i]);
        for (uint32_t i = 0; i < action->effect_count; i++)
            rule->echoes |= action->effects[i].type == RX_EFFECT_ECHO;
    }
    rule->kind = intern_name(&kinds->names, name);
    if (rule->kind == RX_NO_ID)
        return false;
    rule->kind_name = kinds->names.keys.items[rule->kind].bytes;
    return true;
}

static bool name_everything(rx_kinds *kinds, const rx_grammar *grammar)
{
    for (uint32_t number = 0; number <= grammar->spec.rule_count; number++)
        if (!describe_rule(kinds, grammar, number))
            return false;
    for (uint32_t i = 0; i < grammar->spec.condition_count; i++) {
        const rx_condition *condition = &grammar->spec.conditions[i];
        const char *end_kind = condition->at_end ? condition->at_end->kind : NULL;
        if (intern_name(&kinds->conditions, condition->name) == RX_NO_ID ||
            (end_kind && intern_name(&kinds->names, end_kind) == RX_NO_ID))
            return false;
    }
    return true;
}

static relex_status route_rules(rx_kinds *kinds, const rx_grammar *grammar, rx_arena *arena,
                                relex_diagnostics *diagnostics)
{
    const relex_options *options = grammar->options;
    relex_route *routes = RX_NEW(arena, relex_route, kinds->names.keys.count);
    if (!routes)
        return RELEX_ERROR_MEMORY;
    for (size_t i = 0; i < options->routes.count; i++) {
        rx_kind_route asked = options->routes.items[i];
        uint32_t kind = rx_interner_find(&kinds->names, asked.kind, strlen(asked.kind));
        if (kind == RX_NO_ID)
            return rx_fail(diagnostics, RELEX_ERROR_USAGE, rx_whole_file(grammar->spec.source),
                           "the spec has no kind '%s'", asked.kind);
        routes[kind] = asked.route;
    }
    bool all = options->value[RELEX_OPTION_NO_ACTIONS] || options->value[RELEX_OPTION_KEEP_SKIPPED];
    for (uint32_t number = 0; number <= grammar->spec.rule_count; number++) {
        const relex_rule *rule = &kinds->rules[number];
        kinds->aside[number] = routes[rule->kind] == RELEX_ROUTE_SIDE;
        kinds->any_aside |= kinds->aside[number];
        kinds->deliver[number] = routes[rule->kind] != RELEX_ROUTE_DROP &&
                                 (all || !rule->skipped || kinds->aside[number]);
    }
    return RELEX_OK;
}

relex_status rx_kinds_build(rx_kinds *kinds, const rx_grammar *grammar, rx_arena *arena,
                            relex_diagnostics *diagnostics)
{
    size_t count = (size_t)grammar->spec.rule_count + 1;
    kinds->rules = RX_NEW(arena, relex_rule, count);
    kinds->deliver = RX_NEW(arena, bool, count);
    kinds->aside = RX_NEW(arena, bool, count);
    if (!kinds->rules || !kinds->deliver || !kinds->aside || !name_everything(kinds, grammar))
        return RELEX_ERROR_MEMORY;
    return route_rules(kinds, grammar, arena, diagnostics);
}

void rx_kinds_free(rx_kinds *kinds)
{
    rx_interner_free(&kinds->names);
    rx_interner_free(&kinds->conditions);
}
