/* Chooses and builds what finds the captures of each rule. */
#include "captures/captures.h"

#include "captures/threads.h"

#include <stdlib.h>
#include <string.h>

/* The work, roughly in words moved, that tagged DFAs may take. */
enum { RULE_BUDGET = 1 << 24, GRAMMAR_BUDGET = 1 << 27 };

/* A program spends more on a letter than the scanner's NFA does. */
enum { ROOM_PER_NFA_STATE = 4, MAX_ROOM = 1 << 30 };

typedef struct builder {
    const rx_grammar *grammar;
    relex_diagnostics *diagnostics;
    rx_arena *arena;
    size_t room, budget; /* what is left for programs, and for tagged DFAs */
    bool has_more;       /* some rule calls yymore */
} builder;

static bool has_effect(const rx_action *action, rx_effect_type type)
{
    for (uint32_t i = 0; i < action->effect_count; i++)
        if (action->effects[i].type == type)
            return true;
    return false;
}

/* A tagged DFA trusts that a token matches its rule, which yyless and yymore can undo. */
static bool token_is_match(const builder *b, const rx_action *action)
{
    return !b->has_more && !has_effect(action, RX_EFFECT_LESS);
}

static bool describe_fields(rx_rule_captures *rule, rx_arena *arena)
{
    relex_field *fields = RX_NEW(arena, relex_field, rule->count);
    for (uint32_t i = 0; fields && i < rule->count; i++) {
        const rx_capture *capture = &rule->list[i];
        fields[i] =
            (relex_field){.name = capture->name, .name_size = strlen(capture->name), .capture = i};
        if (capture->type == RX_CAPTURE_INT)
            fields[i].type = RELEX_FIELD_INT;
        if (capture->type == RX_CAPTURE_FLOAT)
            fields[i].type = RELEX_FIELD_FLOAT;
    }
    rule->fields = fields;
    return fields != NULL;
}

static relex_status try_tagged(builder *b, rx_rule_captures *rule)
{
    size_t allowed = RX_MIN(b->budget, (size_t)RULE_BUDGET);
    size_t left = allowed;
    relex_status status = rx_tagged_build(&rule->tagged, &rule->program, &left);
    b->budget -= allowed - left;
    return status == RELEX_ERROR_LIMIT ? RELEX_OK : status;
}

static relex_status build_rule(builder *b, rx_rule_captures *rule, const rx_pattern *pattern,
                               const rx_rule *written)
{
    rule->list = pattern->captures;
    rule->count = pattern->capture_count;
    if (!describe_fields(rule, b->arena))
        return RELEX_ERROR_MEMORY;

    relex_status status = rx_program_build(&rule->program, pattern->head, rule->count, &b->room);
    if (status == RELEX_ERROR_LIMIT)
        return rx_fail(b->diagnostics, status, written->pattern,
                       "the captures of this rule exceed the limit of %lld NFA states",
                       (long long)b->grammar->options->value[RELEX_OPTION_MAX_NFA_STATES]);
    if (status == RELEX_OK && token_is_match(b, written->action))
        status = try_tagged(b, rule);
    rule->scratch_words = rule->tagged ? rx_tagged_scratch_words(rule->tagged)
                                       : rx_threads_scratch_words(&rule->program);
    return status;
}

static relex_status build_rules(rx_captures *captures, const rx_grammar *grammar,
                                relex_diagnostics *diagnostics)
{
    const rx_spec *spec = &grammar->spec;
    captures->rules = RX_NEW(&captures->arena, rx_rule_captures, spec->rule_count + 1);
    if (!captures->rules)
        return RELEX_ERROR_MEMORY;
    captures->rule_count = spec->rule_count + 1;

    int64_t room = ROOM_PER_NFA_STATE * grammar->options->value[RELEX_OPTION_MAX_NFA_STATES];
    builder b = {.grammar = grammar,
                 .diagnostics = diagnostics,
                 .arena = &captures->arena,
                 .room = (size_t)RX_MIN(room, MAX_ROOM),
                 .budget = GRAMMAR_BUDGET};
    for (uint32_t i = 0; i < spec->rule_count; i++)
        b.has_more |= has_effect(spec->rules[i].action, RX_EFFECT_MORE);

    relex_status status = RELEX_OK;
    for (uint32_t i = 0; status == RELEX_OK && i < spec->rule_count; i++)
        if (grammar->patterns[i].capture_count)
            status =
                build_rule(&b, &captures->rules[i + 1], &grammar->patterns[i], &spec->rules[i]);
    return status;
}

static bool has_captures(const rx_grammar *grammar)
{
    for (uint32_t i = 0; i < grammar->spec.rule_count; i++)
        if (grammar->patterns[i].capture_count)
            return true;
    return false;
}

relex_status rx_captures_build(rx_captures **captures, const rx_grammar *grammar,
                               relex_diagnostics *diagnostics)
{
    *captures = NULL;
    if (!has_captures(grammar))
        return RELEX_OK;
    rx_captures *made = calloc(1, sizeof *made);
    relex_status status = made ? build_rules(made, grammar, diagnostics) : RELEX_ERROR_MEMORY;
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
        rx_program_free(&captures->rules[i].program);
        rx_tagged_free(captures->rules[i].tagged);
    }
    rx_arena_free(&captures->arena);
    free(captures);
}

const uint32_t *rx_captures_find(const rx_rule_captures *rule, const uint8_t *token, uint32_t size,
                                 uint32_t *scratch)
{
    return rule->tagged ? rx_tagged_run(rule->tagged, token, size, scratch)
                        : rx_threads_run(&rule->program, token, size, scratch);
}
