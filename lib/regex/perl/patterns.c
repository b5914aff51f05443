#include "regex/perl/patterns.h"

#include "regex/perl/assemble.h"
#include "regex/perl/factor.h"
#include "regex/perl/literals.h"
#include "regex/perl/lower.h"
#include "regex/perl/record.h"
#include "spec/decode.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct translator {
    rx_report report;
    rx_named_sets named_sets;
    rx_alphabet alphabet;
    rx_anchors anchors;
    rx_definitions definitions;
    rx_perl_parser parser;
    rx_assembler assembler;
    rx_lowering lowering;
    unsigned flags; /* that all rules start with */
    RX_ARRAY(rx_rule) rules;
    RX_ARRAY(rx_pattern) patterns;
} translator;

/* Logstash compiles every grok pattern so that its dot takes a newline. */
static unsigned dialect_flags(relex_dialect dialect)
{
    return dialect == RELEX_DIALECT_GROK
               ? RX_PERL_GROK | RX_PERL_MULTILINE | RX_PERL_DOT_ALL | RX_PERL_UNICODE_CLASSES
               : 0;
}

static rx_span all_of(const rx_source *source)
{
    return (rx_span){source, 0, source->size};
}

static bool take_prefix(rx_span *text, const char *prefix)
{
    uint32_t size = (uint32_t)strlen(prefix);
    bool found = size <= rx_span_size(*text) && memcmp(rx_span_text(*text), prefix, size) == 0;
    text->start += found ? size : 0;
    return found;
}

/* The NAME of a grok pattern that is one %{NAME}, anchors aside; else empty. */
static rx_span sole_reference(rx_span pattern)
{
    while (take_prefix(&pattern, "^") || take_prefix(&pattern, "\\A"))
        continue;
    rx_span name = rx_referenced_name(pattern);
    while (pattern.start < pattern.end && !take_prefix(&pattern, "}"))
        pattern.start++;
    while (take_prefix(&pattern, "$") || take_prefix(&pattern, "\\z") ||
           take_prefix(&pattern, "\\Z"))
        continue;
    return pattern.start == pattern.end ? name : (rx_span){0};
}

static const char *checked_kind(translator *t, rx_span pattern, const char *name)
{
    size_t size = 0;
    while (rx_is_word(name[size]) || name[size] == '-' || name[size] == '.')
        size++;
    if (size == 0 || name[size] != '\0')
        rx_report_error(&t->report, rx_whole_file(pattern.source),
                        "'%.80s' cannot name a pattern; use letters, digits, '_', '-' and '.'",
                        name);
    else if (strcmp(name, "unmatched") == 0)
        rx_report_error(&t->report, rx_whole_file(pattern.source),
                        "'unmatched' cannot name a pattern, since it is the kind of the records "
                        "that no pattern matches");
    return rx_report_copy(&t->report, name, strlen(name) + 1);
}

/* A pattern's kind is the name that it was given, the definition that it consists of, or rule_N. */
static const char *kind_of(translator *t, rx_span pattern, const rx_given_text *given)
{
    if (given->kind)
        return checked_kind(t, pattern, given->kind);
    rx_span name = given->dialect == RELEX_DIALECT_GROK ? sole_reference(pattern) : (rx_span){0};
    if (rx_span_size(name) > 0)
        return rx_report_string(&t->report, name);
    char numbered[32];
    int size = snprintf(numbered, sizeof numbered, "rule_%zu", t->rules.count + 1);
    return rx_report_copy(&t->report, numbered, (size_t)size);
}

static const rx_action *make_action(translator *t, rx_span pattern, const rx_given_text *given)
{
    rx_action action = {.code = {pattern.source, pattern.end, pattern.end},
                        .kind = kind_of(t, pattern, given)};
    return rx_report_copy(&t->report, &action, sizeof action);
}

static void add_rule(translator *t, rx_span text, const rx_given_text *given)
{
    static const uint32_t initial[] = {0};
    rx_perl_parser *parser = &t->parser;
    rx_syntax *syntax = rx_perl_parse(parser, text, t->flags | dialect_flags(given->dialect));
    rx_pattern pattern = {.is_grok = given->dialect == RELEX_DIALECT_GROK};
    if (syntax)
        pattern.needs = rx_find_literals(&t->report, syntax);
    if (syntax && rx_factor_choices(parser, syntax))
        pattern.bytecode =
            rx_assemble(&t->assembler, syntax, (uint32_t)parser->captures.count, text);
    if (pattern.bytecode)
        pattern.head = rx_lower(&t->lowering, rx_match_record(parser, syntax), text);
    if (pattern.head && parser->captures.count > 0) {
        pattern.captures = RX_KEEP(&t->report, &parser->captures);
        pattern.capture_count = (uint32_t)parser->captures.count;
    }
    rx_rule rule = {text, initial, 1, make_action(t, text, given)};
    RX_APPEND(&t->report, &t->rules, rule);
    RX_APPEND(&t->report, &t->patterns, pattern);
}

static void add_lone_rule(translator *t, const rx_given_text *given, bool is_only)
{
    char name[40] = "<pattern>";
    if (!is_only)
        snprintf(name, sizeof name, "<pattern %zu>", t->rules.count + 1);
    const rx_source *source = rx_verbatim_source(&t->report, name, given->bytes, given->size);
    if (source)
        add_rule(t, all_of(source), given);
}

static void add_rules_of_file(translator *t, const rx_given_text *given)
{
    const rx_source *source = rx_decode_source(&t->report, given->name, given->bytes, given->size);
    if (!source)
        return;
    for (rx_span line, rest = all_of(source); !t->report.stopped && rx_take_line(&rest, &line);) {
        rx_warn_of_final_blank(t->report.diagnostics, line);
        add_rule(t, line, given);
    }
}

static void add_rules(translator *t, const rx_given_texts *texts)
{
    const char *last_file = "<patterns>";
    for (size_t i = 0; i < texts->count && !t->report.stopped; i++) {
        const rx_given_text *given = &texts->items[i];
        if (given->name) {
            add_rules_of_file(t, given);
            last_file = given->name;
        } else {
            add_lone_rule(t, given, texts->count == 1);
        }
    }
    if (t->rules.count == 0)
        rx_report_fatal(&t->report, rx_whole_file(&(rx_source){.name = last_file}),
                        "there is no pattern");
}

static void add_definitions(translator *t, const rx_given_texts *texts)
{
    rx_definitions_add_built_in(&t->definitions, &t->report);
    for (size_t i = 0; i < texts->count && !t->report.stopped; i++) {
        const rx_given_text *given = &texts->items[i];
        rx_definitions_add(&t->definitions, &t->report,
                           rx_decode_source(&t->report, given->name, given->bytes, given->size));
    }
}

static const rx_node *record_start(translator *t, const rx_given_text *given)
{
    const rx_source *source =
        rx_verbatim_source(&t->report, "<record start>", given->bytes, given->size);
    if (!source)
        return NULL;
    unsigned flags =
        t->flags | dialect_flags(given->dialect) | RX_PERL_ONE_LINE | RX_PERL_NO_FIELDS;
    rx_syntax *syntax = rx_perl_parse(&t->parser, all_of(source), flags);
    return rx_lower(&t->lowering, rx_match_first_line(&t->parser, syntax), all_of(source));
}

static void fill_grammar(rx_grammar *grammar, translator *t)
{
    const rx_source *source = t->rules.items[0].pattern.source;
    rx_condition initial = {.name = "INITIAL", .at = rx_whole_file(source)};
    grammar->spec = (rx_spec){.source = source,
                              .conditions = rx_report_copy(&t->report, &initial, sizeof initial),
                              .condition_count = 1,
                              .rules = RX_KEEP(&t->report, &t->rules),
                              .rule_count = (uint32_t)t->rules.count,
                              .caseless = t->flags & RX_PERL_CASELESS};
    grammar->patterns = RX_KEEP(&t->report, &t->patterns);
}

static void free_translator(translator *t)
{
    rx_named_sets_free(&t->named_sets);
    rx_alphabet_free(&t->alphabet);
    rx_definitions_free(&t->definitions);
    rx_perl_parser_free(&t->parser);
    rx_assembler_free(&t->assembler);
    rx_lowering_free(&t->lowering);
    free(t->rules.items);
    free(t->patterns.items);
}

relex_status rx_grammar_parse_patterns(rx_grammar *grammar, rx_arena *arena,
                                       const relex_patterns *given, const relex_options *options,
                                       relex_diagnostics *diagnostics)
{
    translator t = {
        .report = {.arena = arena, .options = options, .diagnostics = diagnostics},
        .alphabet = {.encoder = {.report = &t.report, .utf8 = true}},
        .anchors = {.alphabet = &t.alphabet, .named_sets = &t.named_sets},
        .parser = {.report = &t.report,
                   .alphabet = &t.alphabet,
                   .named_sets = &t.named_sets,
                   .definitions = &t.definitions},
        .assembler = {.report = &t.report, .alphabet = &t.alphabet, .named_sets = &t.named_sets},
        .lowering = {.report = &t.report, .alphabet = &t.alphabet, .anchors = &t.anchors},
        .flags = (options->value[RELEX_OPTION_CASELESS] ? RX_PERL_CASELESS : 0) |
                 (given->record_start.bytes ? 0 : RX_PERL_ONE_LINE),
    };
    *grammar = (rx_grammar){.options = options, .reads_records = true};
    add_definitions(&t, &given->definitions);
    add_rules(&t, &given->patterns);
    if (given->record_start.bytes && !t.report.stopped)
        grammar->record_start = record_start(&t, &given->record_start);
    if (t.report.status == RELEX_OK && t.rules.count > 0)
        fill_grammar(grammar, &t);
    free_translator(&t);
    return t.report.status;
}
