#include "spec/sections.h"

#include "spec/decode.h"
#include "spec/reader.h"

#include <stdlib.h>
#include <string.h>

static void read_callers_options(rx_reader *reader)
{
    const char *text = reader->report->options->text[RELEX_TEXT_DIRECTIVES];
    if (!text)
        return;
    const rx_source *spec_source = reader->source;
    reader->source = rx_verbatim_source(reader->report, "<options>", text, strlen(text));
    while (reader->source && rx_reader_peek(reader))
        rx_read_options(reader);
    reader->source = spec_source;
    reader->at = 0;
}

static bool open_reader(rx_reader *reader, rx_report *report, const rx_source *source)
{
    *reader = (rx_reader){.report = report, .source = source};
    if (!source)
        return false;
    rx_declare_condition(reader, "INITIAL", rx_whole_file(source), false);
    read_callers_options(reader);
    return !report->stopped;
}

static void fill_spec(rx_spec *spec, const rx_reader *reader)
{
    rx_report *report = reader->report;
    rx_spec kept = {
        .source = reader->source,
        .directives = RX_KEEP(report, &reader->directives),
        .definitions = RX_KEEP(report, &reader->definitions),
        .conditions = RX_KEEP(report, &reader->conditions),
        .rules = RX_KEEP(report, &reader->rules),
        .code = RX_KEEP(report, &reader->code),
        .directive_count = (uint32_t)reader->directives.count,
        .definition_count = (uint32_t)reader->definitions.count,
        .condition_count = (uint32_t)reader->conditions.count,
        .rule_count = (uint32_t)reader->rules.count,
        .code_count = (uint32_t)reader->code.count,
    };
    if (report->stopped)
        return;
    *spec = kept;
    spec->caseless = report->options->value[RELEX_OPTION_CASELESS] ||
                     rx_spec_switch(spec, "case-insensitive", false);
    spec->unicode = rx_spec_switch(spec, "unicode", false);
    spec->ignores_ansi = rx_spec_switch(spec, "ignore-ansi", false);
    spec->lex_compat = rx_spec_switch(spec, "lex-compat", false);
    spec->posix_compat = rx_spec_switch(spec, "posix-compat", false);
    /* A search passes over what its rules do not match. */
    bool searches = report->options->value[RELEX_OPTION_SEARCH_CONDITIONS] &&
                    rx_spec_directive(spec, "anywhere");
    spec->no_default = !rx_spec_switch(spec, "default", true) && !searches;
}

static void close_reader(rx_reader *reader, rx_spec *spec)
{
    *spec = (rx_spec){0};
    if (!reader->report->stopped)
        fill_spec(spec, reader);
    free(reader->directives.items);
    free(reader->definitions.items);
    free(reader->conditions.items);
    free(reader->rules.items);
    free(reader->code.items);
    rx_interner_free(&reader->definition_names);
    rx_interner_free(&reader->condition_names);
    rx_interner_free(&reader->included_specs);
}

static void warn_of_unused_conditions(rx_reader *reader)
{
    for (size_t i = 0; i < reader->code.count; i++)
        rx_reader_note_uses(reader, reader->code.items[i].text);
    for (size_t i = 1; i < reader->conditions.count; i++) {
        const rx_condition *condition = &reader->conditions.items[i];
        if (!reader->condition_used[i])
            rx_warn(reader->report->diagnostics, condition->at,
                    "start condition '%s' is never used", condition->name);
    }
}

/* spec = declarations "%%" rules ("%%" user-code)? */
static void read_sections(rx_reader *reader)
{
    if (!rx_read_declarations(reader)) {
        rx_report_fatal(reader->report, rx_reader_rest(reader),
                        "the spec ends before the '%%' line that opens its rules");
        return;
    }
    reader->condition_used = RX_MAKE(reader->report, bool, reader->conditions.count);
    if (!reader->condition_used)
        return;
    rx_read_rules(reader);
    rx_reader_add_code(reader, RX_CODE_USER, rx_reader_rest(reader));
    if (reader->report->status == RELEX_OK)
        warn_of_unused_conditions(reader);
    if (reader->report->status == RELEX_OK)
        rx_apply_anywhere(reader);
}

void rx_spec_read(rx_spec *spec, rx_report *report, const char *name, const char *bytes,
                  size_t size)
{
    rx_reader reader;
    if (open_reader(&reader, report, rx_decode_source(report, name, bytes, size)))
        read_sections(&reader);
    close_reader(&reader, spec);
}

static void add_lone_rule(rx_reader *reader)
{
    static const uint32_t initial[] = {0};
    static const char code[] = "return MATCH;";
    const rx_source *source =
        rx_source_new(reader->report->arena, reader->source->name, code, sizeof code - 1);
    rx_action *action = RX_MAKE(reader->report, rx_action, 1);
    if (!action || !source) {
        rx_report_allocated(reader->report, false);
        return;
    }
    *action = (rx_action){.code = {source, 0, source->size}, .kind = "MATCH"};
    RX_APPEND(reader->report, &reader->rules,
              (rx_rule){rx_reader_rest(reader), initial, 1, action});
}

void rx_spec_of_pattern(rx_spec *spec, rx_report *report, const char *pattern, size_t size)
{
    rx_reader reader;
    if (open_reader(&reader, report, rx_verbatim_source(report, "<pattern>", pattern, size)))
        add_lone_rule(&reader);
    close_reader(&reader, spec);
}
