#include "front.h"
#include "regex/lex.h"

static front_parsed parse(const char *text, size_t size, const relex_options *options, bool lone)
{
    static const char *const severities[] = {"error", "warning", "note"};
    front_parsed parsed = {.options = rx_options_copy(options)};
    relex_diagnostics *list = relex_diagnostics_new();
    parsed.status = lone ? rx_grammar_parse_pattern(&parsed.grammar, &parsed.arena, text, size,
                                                    parsed.options, list)
                         : rx_grammar_parse(&parsed.grammar, &parsed.arena, "spec", text, size,
                                            parsed.options, list);
    test_bytes_append(&parsed.messages, "", 0);
    for (size_t i = 0; i < relex_diagnostics_count(list); i++) {
        const relex_diagnostic *entry = relex_diagnostics_get(list, i);
        test_bytes_printf(&parsed.messages, "%u:%u: %s: %s\n", entry->line, entry->column,
                          severities[entry->severity], entry->message);
    }
    relex_diagnostics_free(list);
    return parsed;
}

front_parsed front_parse(const char *spec, size_t size, const relex_options *options)
{
    return parse(spec, size, options, false);
}

front_parsed front_parse_pattern(const char *pattern, size_t size, const relex_options *options)
{
    return parse(pattern, size, options, true);
}

void front_parsed_free(front_parsed *parsed)
{
    test_bytes_free(&parsed->messages);
    rx_arena_free(&parsed->arena);
    relex_options_free(parsed->options);
}

static void outline_span(test_bytes *out, rx_span span)
{
    test_bytes_printf(out, " `");
    front_append_escaped(out, rx_span_text(span), rx_span_size(span), false);
    test_bytes_printf(out, "`");
}

static void outline_action(test_bytes *out, const rx_action *action)
{
    static const char *const effects[] = {"begin", "push", "pop", "less", "more", "echo"};
    outline_span(out, action->code);
    for (uint32_t i = 0; i < action->effect_count; i++)
        test_bytes_printf(out, " %s(%u)", effects[action->effects[i].type],
                          action->effects[i].argument);
    if (action->kind)
        test_bytes_printf(out, " kind=%s", action->kind);
    test_bytes_printf(out, "%s\n", action->needs_host ? " host" : "");
}

static void outline_rule(test_bytes *out, const rx_rule *rule, const rx_pattern *pattern)
{
    static const char *const types[] = {"string", "int", "float", "logfmt", "lines"};
    test_bytes_printf(out, "rule in");
    for (uint32_t i = 0; i < rule->condition_count; i++)
        test_bytes_printf(out, " %u", rule->conditions[i]);
    outline_span(out, rule->pattern);
    for (uint32_t i = 0; i < pattern->capture_count; i++)
        test_bytes_printf(out, " %s:%s", pattern->captures[i].name,
                          types[pattern->captures[i].type]);
    outline_action(out, rule->action);
}

test_bytes front_outline(const rx_grammar *grammar)
{
    static const char *const places[] = {"top", "definitions", "entry", "between", "user"};
    const rx_spec *spec = &grammar->spec;
    test_bytes out = {0};
    for (uint32_t i = 0; i < spec->directive_count; i++)
        test_bytes_printf(&out, "option %s=%s\n", spec->directives[i].name,
                          spec->directives[i].value);
    for (uint32_t i = 0; i < spec->code_count; i++) {
        test_bytes_printf(&out, "code %s", places[spec->code[i].place]);
        outline_span(&out, spec->code[i].text);
        test_bytes_printf(&out, "\n");
    }
    for (uint32_t i = 0; i < spec->rule_count; i++)
        outline_rule(&out, &spec->rules[i], &grammar->patterns[i]);
    for (uint32_t i = 0; i < spec->condition_count; i++) {
        if (!spec->conditions[i].at_end)
            continue;
        test_bytes_printf(&out, "end of %s", spec->conditions[i].name);
        outline_action(&out, spec->conditions[i].at_end);
    }
    return out;
}
