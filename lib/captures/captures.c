/* Sets up the captures of a grammar. find.c runs them. */
#include "captures/captures.h"

#include "captures/snapshot.h"
#include "support/lock.h"

#include <stdlib.h>
#include <string.h>

/* The work, as the stepper counts it, that whole automata may take before any token is seen. */
enum { RULE_WORK = 1 << 21, GRAMMAR_WORK = 1 << 22 };

static relex_field_type field_type_of(rx_capture_type type)
{
    switch (type) {
    case RX_CAPTURE_INT: return RELEX_FIELD_INT;
    case RX_CAPTURE_FLOAT: return RELEX_FIELD_FLOAT;
    case RX_CAPTURE_TIME: return RELEX_FIELD_TIME;
    case RX_CAPTURE_JSON: return RELEX_FIELD_JSON;
    case RX_CAPTURE_W3C: return RELEX_FIELD_W3C;
    case RX_CAPTURE_BOOLEAN: return RELEX_FIELD_BOOLEAN;
    default: return RELEX_FIELD_STRING;
    }
}

static bool describe_fields(rx_rule_captures *rule, rx_arena *arena)
{
    relex_field *fields = RX_NEW(arena, relex_field, rule->count);
    for (uint32_t i = 0; fields && i < rule->count; i++) {
        const rx_capture *capture = &rule->list[i];
        fields[i] =
            (relex_field){.name = capture->name, .name_size = strlen(capture->name), .capture = i};
        fields[i].type = field_type_of(capture->type);
    }
    rule->fields = fields;
    return fields != NULL;
}

/* After yyless or yymore, a token need not match its rule. */
static rx_run_mode mode_of(const rx_programs *programs, uint32_t rule, bool has_more)
{
    const rx_program *program = &programs->of_rule[rule];
    if (programs->grammar->reads_records && rule == RX_GUESSED_RULE)
        return program->has_lazy_loops ? RX_RUN_HAS_CUT : RX_RUN_CHECKING;
    if (has_more ||
        rx_action_has_effect(programs->grammar->spec.rules[rule - 1].action, RX_EFFECT_LESS))
        return RX_RUN_CHECKING;
    return program->has_lazy_loops ? RX_RUN_MAY_CUT : RX_RUN_TRUSTING;
}

/* Patterns of records seldom have few states, so for them that is left until one is needed, as
 * it is on the lazy back end. */
static relex_status try_whole(rx_captures *captures, rx_rule_captures *rule)
{
    const rx_grammar *grammar = captures->programs->grammar;
    if (grammar->reads_records ||
        grammar->options->value[RELEX_OPTION_BACKEND] == RELEX_BACKEND_LAZY ||
        captures->bench.stepper.work >= GRAMMAR_WORK)
        return RELEX_OK;
    rx_tagged *whole;
    relex_status status = rx_snapshot_whole(&whole, rule->explorer.machine.program,
                                            &captures->bench, rule->mode, RULE_WORK);
    rule->snapshot = whole;
    rule->tried_whole = true;
    return status == RELEX_ERROR_LIMIT ? RELEX_OK : status;
}

static relex_status build_rules(rx_captures *captures)
{
    const rx_grammar *grammar = captures->programs->grammar;
    const rx_spec *spec = &grammar->spec;
    captures->rules = RX_NEW(&captures->arena, rx_rule_captures, spec->rule_count + 1);
    captures->has_rows = RX_NEW(&captures->arena, atomic_bool, spec->rule_count + 1);
    captures->native = RX_NEW(&captures->arena, rx_capture_fn * _Atomic, spec->rule_count + 1);
    if (!captures->rules || !captures->native || !captures->has_rows)
        return RELEX_ERROR_MEMORY;
    captures->rule_count = spec->rule_count + 1;
    bool has_more = rx_spec_has_effect(spec, RX_EFFECT_MORE);

    relex_status status = RELEX_OK;
    for (uint32_t i = 0; status == RELEX_OK && i < spec->rule_count; i++) {
        rx_rule_captures *rule = &captures->rules[i + 1];
        const rx_program *program = &captures->programs->of_rule[i + 1];
        rule->list = grammar->patterns[i].captures;
        rule->count = grammar->patterns[i].capture_count;
        if (rule->count == 0)
            continue;
        rule->mode = mode_of(captures->programs, i + 1, has_more);
        rule->explorer.machine = (rx_machine){.program = program, .tag_count = program->tag_count};
        status = describe_fields(rule, &captures->arena) ? try_whole(captures, rule)
                                                         : RELEX_ERROR_MEMORY;
    }
    return status;
}

static bool has_captures(const rx_grammar *grammar)
{
    for (uint32_t i = 0; i < grammar->spec.rule_count; i++)
        if (grammar->patterns[i].capture_count)
            return true;
    return false;
}

relex_status rx_captures_build(rx_captures **captures, rx_programs *programs,
                               rx_capture_thresholds thresholds)
{
    *captures = NULL;
    if (!has_captures(programs->grammar))
        return RELEX_OK;
    rx_captures *made = malloc(sizeof *made);
    if (!made)
        return RELEX_ERROR_MEMORY;
    *made = (rx_captures){
        .programs = programs, .thresholds = thresholds, .lock = PTHREAD_MUTEX_INITIALIZER};
    made->level = rx_options_cpu_level(programs->grammar->options);
    relex_status status = build_rules(made);
    if (status == RELEX_OK)
        *captures = made;
    else
        rx_captures_free(made);
    return status;
}

void rx_captures_free(rx_captures *captures)
{
    if (!captures)
        return;
    for (uint32_t i = 0; i < captures->rule_count; i++) {
        rx_explorer_clear(&captures->rules[i].explorer, &captures->bench);
        rx_tagged_release(captures->rules[i].snapshot);
    }
    rx_workbench_free(&captures->bench);
    pthread_mutex_destroy(&captures->lock);
    rx_arena_free(&captures->arena);
    free(captures);
}

static int busiest_first(const void *left, const void *right)
{
    const rx_hot_rule *a = left;
    const rx_hot_rule *b = right;
    return a->heat != b->heat ? (a->heat < b->heat) - (a->heat > b->heat)
                              : (a->rule > b->rule) - (a->rule < b->rule);
}

uint32_t rx_captures_list(rx_captures *captures, rx_hot_rule *list)
{
    uint32_t count = 0;
    rx_lock(&captures->lock);
    for (uint32_t i = 0; i < captures->rule_count; i++) {
        const rx_rule_captures *rule = &captures->rules[i];
        if (rule->snapshot && (!captures->native[i] || rule->heat > 0))
            list[count++] = (rx_hot_rule){i, rule->heat, rx_tagged_retain(rule->snapshot)};
    }
    rx_unlock(&captures->lock);
    qsort(list, count, sizeof *list, busiest_first);
    return count;
}

void rx_captures_set_native(rx_captures *captures, uint32_t rule, rx_capture_fn *code)
{
    captures->native[rule] = code;
    captures->rules[rule].heat = 0;
}
