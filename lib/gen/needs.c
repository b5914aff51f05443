#include "gen/needs.h"

#include "spec/ascii.h"
#include "spec/ctoken.h"

#include <string.h>

static bool switch_value(const rx_spec *spec, const char *name, bool otherwise)
{
    const rx_directive *directive = rx_spec_directive(spec, name);
    return directive ? strcmp(directive->value, "0") != 0 : otherwise;
}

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
    };
    for (size_t i = 0; i < RX_COUNT_OF(refused); i++)
        if (switch_value(spec, refused[i].option, false))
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
    needs->reentrant = switch_value(spec, "reentrant", false);
    needs->locations = switch_value(spec, "bison-locations", false);
    needs->bridge = needs->locations || switch_value(spec, "bison-bridge", false);
    needs->array = switch_value(spec, "array", spec->lex_compat);
    needs->lineno = switch_value(spec, "yylineno", spec->lex_compat);
    needs->always_interactive = switch_value(spec, "always-interactive", false);
    needs->isatty = !needs->always_interactive && !switch_value(spec, "never-interactive", false);
    needs->read = switch_value(
        spec, "read", switch_value(spec, "full", false) || switch_value(spec, "fast", false));
    needs->stdinit = switch_value(spec, "stdinit", false);
    needs->main = switch_value(spec, "main", false);
    needs->yywrap = switch_value(spec, "yywrap", !needs->main);
    needs->debug = switch_value(spec, "debug", false);
    needs->line = switch_value(spec, "line", true);
    needs->more = switch_value(spec, "yymore", uses(spec, "yymore"));
    needs->reject = switch_value(spec, "reject", uses(spec, "REJECT"));
    needs->stack = switch_value(spec, "stack",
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
        {"reject", needs->reject},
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
    };
    for (size_t i = 0; i < RX_COUNT_OF(members); i++)
        if (strcmp(name, members[i].name) == 0)
            return members[i].value;
    return switch_value(spec, name, true);
}
