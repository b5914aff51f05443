#include "gen/needs.h"

#include "spec/ascii.h"
#include "spec/ctoken.h"

#include <string.h>

static bool mentions(rx_span code, const char *word)
{
    while (rx_span_size(code) > 0)
        if (rx_ctoken_is(rx_ctoken_next(&code), word))
            return true;
    return false;
}

static bool actions_mention(const rx_spec *spec, const char *word)
{
    for (uint32_t i = 0; i < spec->rule_count; i++) {
        const rx_action *action = spec->rules[i].action;
        if ((i == 0 || action != spec->rules[i - 1].action) && mentions(action->code, word))
            return true;
    }
    for (uint32_t i = 0; i < spec->condition_count; i++) {
        const rx_action *action = spec->conditions[i].at_end;
        if (action && (i == 0 || action != spec->conditions[i - 1].at_end) &&
            mentions(action->code, word))
            return true;
    }
    return false;
}

static bool other_code_mentions(const rx_spec *spec, const char *word)
{
    for (uint32_t i = 0; i < spec->code_count; i++)
        if (mentions(spec->code[i].text, word))
            return true;
    return false;
}

static bool uses(const rx_spec *spec, const char *word)
{
    return actions_mention(spec, word) || other_code_mentions(spec, word);
}

/* The library needs no %option stack, so a spec may lack it. But a spec that names the function
 * outside its actions may be defining its own. */
static bool borrows(const rx_spec *spec, const char *function)
{
    return actions_mention(spec, function) && !other_code_mentions(spec, function);
}

/* Whether the word follows a type or #define. */
static bool declares(rx_span code, const char *word)
{
    rx_ctoken last = {RX_C_END, code};
    while (rx_span_size(code) > 0) {
        rx_ctoken token = rx_ctoken_next_significant(&code);
        bool is_statement =
            rx_ctoken_is(last, "else") || rx_ctoken_is(last, "do") || rx_ctoken_is(last, "return");
        if (rx_ctoken_is(token, word) &&
            (rx_ctoken_is(last, "*") || (last.type == RX_C_NAME && !is_statement)))
            return true;
        last = token;
    }
    return false;
}

/* The library's yybegin is no name of flex's, so it is there only for a spec that lacks it. */
static bool lacks(const rx_spec *spec, const char *function)
{
    for (uint32_t i = 0; i < spec->code_count; i++)
        if (declares(spec->code[i].text, function))
            return false;
    return uses(spec, function);
}

static bool has_conditional_rules(const rx_spec *spec)
{
    for (uint32_t i = 0; i < spec->code_count; i++)
        if (spec->code[i].place == RX_CODE_BETWEEN && mentions(spec->code[i].text, "endif"))
            return true;
    return false;
}

static bool is_identifier(const char *text)
{
    for (const char *at = text; *at; at++)
        if (!rx_is_word(*at))
            return false;
    return *text && !rx_is_digit(*text);
}

static relex_status refuse_options(const rx_spec *spec, relex_diagnostics *diagnostics)
{
    static const struct {
        const char *option, *subject;
    } refused[] = {
        {"c++", "C++ scanner classes"},
        {"yyclass", "C++ scanner classes"},
        {"tables-file", "serialised tables"},
        {"tables-verify", "serialised tables"},
        {"ignore-ansi", "generated scanners that skip colour codes"},
    };
    for (size_t i = 0; i < RX_COUNT_OF(refused); i++)
        if (rx_spec_switch(spec, refused[i].option, false))
            return rx_fail(
                diagnostics, RELEX_ERROR_SPEC, rx_spec_directive(spec, refused[i].option)->at,
                "%%option %s: %s are not supported", refused[i].option, refused[i].subject);
    return RELEX_OK;
}

static relex_status refuse_names(const rx_spec *spec, relex_diagnostics *diagnostics)
{
    for (uint32_t i = 0; i < spec->condition_count; i++)
        if (!is_identifier(spec->conditions[i].name))
            return rx_fail(diagnostics, RELEX_ERROR_SPEC, spec->conditions[i].at,
                           "the start condition '%s' becomes a macro, so it must be a C identifier",
                           spec->conditions[i].name);
    const rx_directive *prefix = rx_spec_directive(spec, "prefix");
    if (prefix && !is_identifier(prefix->value))
        return rx_fail(diagnostics, RELEX_ERROR_SPEC, prefix->at,
                       "the prefix \"%s\" is not a C identifier", prefix->value);
    return RELEX_OK;
}

static void read_options(rx_needs *needs, const rx_spec *spec)
{
    const rx_directive *prefix = rx_spec_directive(spec, "prefix");
    needs->prefix = prefix ? prefix->value : "yy";
    needs->reentrant = rx_spec_switch(spec, "reentrant", false);
    needs->locations = rx_spec_switch(spec, "bison-locations", false);
    needs->bridge = needs->locations || rx_spec_switch(spec, "bison-bridge", false);
    needs->array = rx_spec_switch(spec, "array", spec->lex_compat);
    needs->lineno = rx_spec_switch(spec, "yylineno", spec->lex_compat);
    needs->always_interactive = rx_spec_switch(spec, "always-interactive", false);
    needs->isatty = !needs->always_interactive && !rx_spec_switch(spec, "never-interactive", false);
    needs->read = rx_spec_switch(
        spec, "read", rx_spec_switch(spec, "full", false) || rx_spec_switch(spec, "fast", false));
    needs->stdinit = rx_spec_switch(spec, "stdinit", false);
    needs->main = rx_spec_switch(spec, "main", false);
    needs->yywrap = rx_spec_switch(spec, "yywrap", !needs->main);
    needs->debug = rx_spec_switch(spec, "debug", false);
    needs->line = rx_spec_switch(spec, "line", true);
    needs->more = rx_spec_switch(spec, "yymore", uses(spec, "yymore"));
    needs->reject = rx_spec_switch(spec, "reject", uses(spec, "REJECT"));
    needs->rereads = needs->more || needs->reject || uses(spec, "yyless");
    needs->yybegin = lacks(spec, "yybegin");
    needs->conditional_rules = has_conditional_rules(spec);
    needs->stack = rx_spec_switch(spec, "stack",
                                  borrows(spec, "yy_push_state") || borrows(spec, "yy_pop_state"));
}

relex_status rx_needs_read(rx_needs *needs, const rx_grammar *grammar,
                           relex_diagnostics *diagnostics)
{
    *needs = (rx_needs){0};
    read_options(needs, &grammar->spec);
    for (uint32_t i = 0; i < grammar->spec.rule_count; i++) {
        const rx_pattern *pattern = &grammar->patterns[i];
        if (pattern->capture_count > 0)
            return rx_fail(diagnostics, RELEX_ERROR_SPEC, pattern->captures[0].at,
                           "a generated scanner cannot extract the named capture '%s'; "
                           "write a plain group, or load the spec with the library",
                           pattern->captures[0].name);
        needs->bol |= pattern->at_line_start;
        needs->split |= rx_needs_split(pattern);
    }
    relex_status status = refuse_options(&grammar->spec, diagnostics);
    return status == RELEX_OK ? refuse_names(&grammar->spec, diagnostics) : status;
}

bool rx_needs_has(const rx_needs *needs, const rx_spec *spec, const char *name)
{
    const struct {
        const char *name;
        bool value;
    } members[] = {
        {"reentrant", needs->reentrant},
        {"bridge", needs->bridge},
        {"locations", needs->locations},
        {"array", needs->array},
        {"lineno", needs->lineno},
        {"stack", needs->stack},
        {"more", needs->more},
        {"stack_state", needs->stack || needs->reentrant},
        {"more_state", needs->more || needs->reentrant},
        {"reject", needs->reject},
        {"rereads", needs->rereads},
        {"yybegin", needs->yybegin},
        {"bol", needs->bol},
        {"always_interactive", needs->always_interactive},
        {"isatty", needs->isatty},
        {"read", needs->read},
        {"stdinit", needs->stdinit},
        {"yywrap", needs->yywrap},
        {"main", needs->main},
        {"debug", needs->debug},
        {"split", needs->split},
        {"direct", needs->direct},
        {"partial", needs->partial},
    };
    for (size_t i = 0; i < RX_COUNT_OF(members); i++)
        if (strcmp(name, members[i].name) == 0)
            return members[i].value;
    return rx_spec_switch(spec, name, true);
}

static bool may_hold_newline(const rx_node *node)
{
    if (node->type == RX_NODE_BYTES)
        return rx_byteset_has(node->bytes, '\n');
    for (uint32_t i = 0; node->letters > 0 && i < node->child_count; i++)
        if (may_hold_newline(node->children[i]))
            return true;
    return false;
}

bool rx_may_hold_newline(const rx_grammar *grammar, uint32_t rule)
{
    bool is_default = rule > grammar->spec.rule_count;
    return is_default || may_hold_newline(grammar->patterns[rule - 1].head);
}
