/* Grok's %{NAME:field:type}. A definition is parsed again at each use, as if its text stood there
 * in a group. */
#include "regex/perl/parser.h"

#include <string.h>

bool rx_perl_sees_reference(const rx_perl_parser *parser)
{
    return rx_perl_is_grok(parser) && rx_span_size(rx_referenced_name(parser->rest)) > 0;
}

void rx_note_references(const rx_report *report, const rx_origin *via)
{
    for (; via && report->status != RELEX_ERROR_MEMORY; via = via->via)
        rx_note(report->diagnostics, via->span, "in the definition of '%.*s', which is used here",
                RX_QUOTED(rx_referenced_name(via->span)));
}

static bool spells(rx_span span, const char *word)
{
    return rx_span_size(span) == strlen(word) && !memcmp(rx_span_text(span), word, strlen(word));
}

/* type = "int" | "float" | "time"
 * Logstash passes over any other, and leaves the field a string. */
rx_capture_type rx_perl_split_type(rx_perl_parser *parser, rx_span *field)
{
    const char *colon = memchr(rx_span_text(*field), ':', rx_span_size(*field));
    if (!colon)
        return RX_CAPTURE_STRING;
    rx_span type = {field->source, (uint32_t)(colon + 1 - field->source->text), field->end};
    field->end = type.start - 1;
    if (spells(type, "int"))
        return RX_CAPTURE_INT;
    if (spells(type, "float"))
        return RX_CAPTURE_FLOAT;
    if (spells(type, "time"))
        return RX_CAPTURE_TIME;
    rx_warn(rx_perl_warnings(parser), type,
            "the type '%.*s' is not int, float or time, so the field stays a string",
            RX_QUOTED(type));
    return RX_CAPTURE_STRING;
}

/* Writes the names from the circle's start on, given the last reference before it closes. */
static void write_circle(rx_text *out, const rx_perl_parser *parser, const rx_origin *via,
                         const rx_grok_definition *start)
{
    rx_span name = rx_referenced_name(via->span);
    if (rx_definitions_find(parser->definitions, name) != start)
        write_circle(out, parser, via->via, start);
    rx_text_printf(out, "%.*s -> ", RX_QUOTED(name));
}

static rx_syntax *fail_circle(rx_perl_parser *parser, rx_span name, const rx_grok_definition *start)
{
    rx_text circle = {0};
    write_circle(&circle, parser, parser->via, start);
    if (rx_report_allocated(parser->report, !circle.failed))
        rx_report_error(parser->report, name, "'%.*s' is defined in terms of itself: %s%.*s",
                        RX_QUOTED(name), rx_text_string(&circle), RX_QUOTED(name));
    rx_text_free(&circle);
    return NULL;
}

static rx_syntax *expand(rx_perl_parser *parser, rx_span reference)
{
    rx_span name = rx_referenced_name(reference);
    rx_grok_definition *definition = rx_definitions_find(parser->definitions, name);
    if (!definition) {
        rx_report_error(parser->report, name, "'%.*s' is not defined", RX_QUOTED(name));
        return NULL;
    }
    if (definition->active)
        return fail_circle(parser, name, definition);
    const rx_origin *via =
        rx_report_copy(parser->report, &(rx_origin){reference, parser->via}, sizeof *via);
    if (!via || !rx_perl_descend(parser, reference))
        return NULL;

    rx_span rest = parser->rest;
    bool quiet = parser->quiet;
    parser->rest = definition->pattern;
    parser->via = via;
    parser->quiet = definition->used;
    definition->active = definition->used = true;
    rx_syntax *tree = rx_perl_parse_rest(parser);
    definition->active = false;
    if (!tree)
        return NULL;
    parser->rest = rest;
    parser->via = via->via;
    parser->quiet = quiet;
    parser->nesting--;
    return tree;
}

/* field = (letter | digit | [_@.:-] | "[" | "]")+ */
static bool take_field(rx_perl_parser *parser, rx_span *field)
{
    *field = parser->rest;
    while (rx_is_word(rx_perl_peek(parser, 0)) || rx_perl_peek(parser, 0) > RX_LAST_ASCII ||
           rx_perl_sees_one_of(parser, "@.:-[]"))
        if (!rx_perl_take_character(parser, &(uint32_t){0}))
            return false;
    *field = rx_perl_since(parser, *field);
    return (rx_span_size(*field) > 0 && *rx_span_text(*field) != ':') ||
           rx_report_error(parser->report, *field, "expected the name of a field");
}

/* Logstash passes over what stands before the closing brace, and so published definitions have
 * slips there: %{POSINT:[code]?}, %{DATE:} and %{A|%{B}. */
static void skip_surplus(rx_perl_parser *parser, const char *stops)
{
    rx_span surplus = parser->rest;
    while (rx_perl_peek(parser, 0) != RX_PERL_END && !rx_perl_sees_one_of(parser, stops))
        rx_perl_skip(parser, 1);
    surplus = rx_perl_since(parser, surplus);
    if (!rx_perl_sees(parser, "}"))
        parser->rest.start = surplus.start;
    else if (rx_span_size(surplus) > 0)
        rx_warn(rx_perl_warnings(parser), surplus,
                "'%.*s' is no part of the name or the field, and is ignored", RX_QUOTED(surplus));
}

/* reference = "%{" name (":" field (":" type)?)? surplus "}"
 * Outside a definition, surplus is more likely a typing error: it must follow a field, and may
 * not swallow another reference. */
rx_syntax *rx_perl_parse_reference(rx_perl_parser *parser)
{
    rx_span opening = parser->rest;
    parser->rest.start = rx_referenced_name(opening).end;
    rx_span field = {0};
    bool in_definition = parser->via != NULL;
    bool lacks_field = in_definition && rx_perl_sees(parser, ":}");
    if (!lacks_field && rx_perl_accept(parser, ":") && !take_field(parser, &field))
        return NULL;
    if (rx_perl_sees(parser, "="))
        return rx_perl_refuse(parser, parser->rest, "definitions within a reference");
    if (field.source || in_definition)
        skip_surplus(parser, in_definition ? "}" : "{}");
    if (!rx_perl_accept(parser, "}"))
        return rx_perl_fail(parser, parser->rest, "expected '}', as in %{NAME} or %{NAME:field}");
    rx_span reference = rx_perl_since(parser, opening);
    if (!field.source)
        return expand(parser, reference);

    rx_capture_type type = rx_perl_split_type(parser, &field);
    uint32_t number = rx_perl_declare(parser, field, type);
    if (number == RX_NO_ID)
        return NULL;
    return rx_perl_capture(parser, opening, expand(parser, reference), number);
}
