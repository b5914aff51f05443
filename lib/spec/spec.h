/* A spec as it was written: options, definitions, start conditions, rules and code.
 * Patterns are still text here. Everything lives in the arena that the parser was given. */
#ifndef RX_SPEC_SPEC_H
#define RX_SPEC_SPEC_H

#include "spec/report.h"
#include "support/diagnostics.h"
#include "support/options.h"

typedef struct rx_definition {
    const char *name;
    rx_span at; /* of the name */
    rx_span pattern;
    bool included; /* from a bundled spec */
} rx_definition;

typedef struct rx_condition {
    const char *name;
    rx_span at;
    bool exclusive;
    const struct rx_action *at_end; /* its <<EOF>> rule, or NULL; conditions may share one */
} rx_condition;

/* What an action does that needs no C compiler. */
typedef enum rx_effect_type {
    RX_EFFECT_BEGIN, /* argument: a condition */
    RX_EFFECT_PUSH,  /* argument: a condition */
    RX_EFFECT_POP,
    RX_EFFECT_LESS, /* argument: the bytes to keep */
    RX_EFFECT_MORE,
    RX_EFFECT_ECHO
} rx_effect_type;

typedef struct rx_effect {
    rx_effect_type type;
    uint32_t argument;
} rx_effect;

/* Rules joined by `|` point to one action. */
typedef struct rx_action {
    rx_span code;             /* as C; empty if the rule has none */
    const char *kind;         /* NAME or 'c' of its return; NULL if none is known */
    bool needs_host;          /* it holds other code too */
    const rx_effect *effects; /* those that run on every match, in order */
    uint32_t effect_count;
} rx_action;

typedef struct rx_rule {
    rx_span pattern;
    const uint32_t *conditions; /* those in which it is active, ascending */
    uint32_t condition_count;
    const rx_action *action;
} rx_rule;

typedef enum rx_code_place {
    RX_CODE_TOP,         /* %top{ ... } */
    RX_CODE_DEFINITIONS, /* %{ ... %}, indented lines and comments of the first section */
    RX_CODE_ENTRY,       /* before the first rule: runs on each entry to yylex */
    RX_CODE_BETWEEN,     /* %{ ... %} among the rules */
    RX_CODE_USER         /* the third section */
} rx_code_place;

typedef struct rx_code {
    rx_code_place place;
    rx_span text;
} rx_code;

/* One %option, under one name for all its spellings and with "no" taken off. The table in
 * directives.c lists the names. */
typedef struct rx_directive {
    const char *name;
    const char *value; /* its text; for a switch, "1" or "0" */
    rx_span at;
} rx_directive;

typedef struct rx_spec {
    const rx_source *source;
    const rx_directive *directives;
    const rx_definition *definitions;
    const rx_condition *conditions; /* INITIAL first */
    const rx_rule *rules;           /* rule n is rules[n - 1]; <<EOF>> rules are not here */
    const rx_code *code;
    uint32_t directive_count, definition_count, condition_count, rule_count, code_count;

    /* The directives that change what is matched. */
    bool caseless, unicode, lex_compat, posix_compat, no_default, ignores_ansi;
} rx_spec;

/* The directive that came last under this name, or NULL. */
const rx_directive *rx_spec_directive(const rx_spec *spec, const char *name);

/* Whether a switch is on, or `otherwise` if the spec does not set it. */
bool rx_spec_switch(const rx_spec *spec, const char *name, bool otherwise);

/* Whether the action returns nothing, as far as the library can tell. */
static inline bool rx_action_is_skip(const rx_action *action)
{
    return !action->kind && !action->needs_host;
}

static inline bool rx_action_has_effect(const rx_action *action, rx_effect_type type)
{
    for (uint32_t i = 0; i < action->effect_count; i++)
        if (action->effects[i].type == type)
            return true;
    return false;
}

static inline bool rx_spec_has_effect(const rx_spec *spec, rx_effect_type type)
{
    for (uint32_t i = 0; i < spec->rule_count; i++)
        if (rx_action_has_effect(spec->rules[i].action, type))
            return true;
    return false;
}

#endif
