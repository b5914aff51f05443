#include "regex/lex.h"

#include "regex/parser.h"
#include "spec/sections.h"

#include <stdlib.h>
#include <string.h>

static void index_definitions(rx_parser *parser)
{
    const rx_spec *spec = parser->spec;
    parser->definitions = RX_MAKE(parser->report, rx_definition_state, spec->definition_count);
    for (uint32_t i = 0; i < spec->definition_count && !parser->report->stopped; i++) {
        const char *name = spec->definitions[i].name;
        parser->definitions[i].definition = &spec->definitions[i];
        rx_report_allocated(parser->report,
                            rx_intern(&parser->definition_names, name, strlen(name)) != RX_NO_ID);
    }
}

static void parse_pattern(rx_parser *parser, uint32_t rule, rx_pattern *pattern)
{
    parser->rule = rule;
    parser->frame = (rx_frame){.rest = parser->spec->rules[rule - 1].pattern};
    parser->flags = parser->spec->caseless ? RX_FLAG_CASELESS : 0;
    parser->groups = parser->nesting = 0;
    parser->operands.count = parser->captures.count = 0;
    if (!rx_parse_rule(parser, pattern)) {
        rx_parser_abandon(parser);
    } else if (parser->captures.count > 0) {
        pattern->captures = RX_KEEP(parser->report, &parser->captures);
        pattern->capture_count = (uint32_t)parser->captures.count;
    }
}

/* A spec with no rules is there for its definitions. */
static void warn_of_unused_definitions(const rx_parser *parser)
{
    if (parser->spec->rule_count == 0)
        return;
    for (uint32_t i = 0; i < parser->spec->definition_count; i++) {
        const rx_definition *definition = &parser->spec->definitions[i];
        if (!parser->definitions[i].used && !definition->included)
            rx_warn(parser->report->diagnostics, definition->at, "definition '%s' is never used",
                    definition->name);
    }
}

static void free_parser(rx_parser *parser)
{
    free(parser->outer_frames.items);
    free(parser->operands.items);
    free(parser->captures.items);
    free(parser->capture_uses.items);
    rx_interner_free(&parser->definition_names);
    rx_interner_free(&parser->capture_names);
    rx_encoder_free(&parser->encoder);
    rx_unicode_free(&parser->unicode);
}

static relex_status parse_patterns(rx_grammar *grammar, rx_report *report, bool lone)
{
    const rx_spec *spec = &grammar->spec;
    rx_parser parser = {.report = report,
                        .spec = spec,
                        .lone = lone,
                        .encoder = {.report = report, .utf8 = spec->unicode}};
    rx_pattern *patterns = RX_MAKE(report, rx_pattern, spec->rule_count);
    index_definitions(&parser);
    for (uint32_t rule = 1; rule <= spec->rule_count && !report->stopped; rule++)
        parse_pattern(&parser, rule, &patterns[rule - 1]);
    if (report->status == RELEX_OK)
        warn_of_unused_definitions(&parser);
    free_parser(&parser);
    grammar->options = report->options;
    grammar->patterns = patterns;
    return report->status;
}

relex_status rx_grammar_parse(rx_grammar *grammar, rx_arena *arena, const char *name,
                              const char *bytes, size_t size, const relex_options *options,
                              relex_diagnostics *diagnostics)
{
    rx_report report = {.arena = arena, .options = options, .diagnostics = diagnostics};
    rx_spec_read(&grammar->spec, &report, name, bytes, size);
    return parse_patterns(grammar, &report, false);
}

relex_status rx_grammar_parse_pattern(rx_grammar *grammar, rx_arena *arena, const char *pattern,
                                      size_t size, const relex_options *options,
                                      relex_diagnostics *diagnostics)
{
    rx_report report = {.arena = arena, .options = options, .diagnostics = diagnostics};
    rx_spec_of_pattern(&grammar->spec, &report, pattern, size);
    return parse_patterns(grammar, &report, true);
}
