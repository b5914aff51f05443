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

/* type = "int" | "long" | "float" | "double" | "boolean" | "time"
 * Any other word gives RX_CAPTURE_STRING. */
static rx_capture_type type_named(rx_span word)
{
    static const struct {
        const char *name;
        rx_capture_type type;
    } types[] = {{"int", RX_CAPTURE_INT},         {"long", RX_CAPTURE_INT},
                 {"float", RX_CAPTURE_FLOAT},     {"double", RX_CAPTURE_FLOAT},
                 {"boolean", RX_CAPTURE_BOOLEAN}, {"time", RX_CAPTURE_TIME}};
    for (size_t i = 0; i < RX_COUNT_OF(types); i++)
        if (spells(word, types[i].name))
            return types[i].type;
    return RX_CAPTURE_STRING;
}

/* Cuts the text at its first colon, and returns what followed. Without one, that has no source. */
static rx_span cut_at_colon(rx_span *text)
{
    const char *colon = memchr(rx_span_text(*text), ':', rx_span_size(*text));
    if (!colon)
        return (rx_span){0};
    rx_span after = {text->source, (uint32_t)(colon + 1 - text->source->text), text->end};
    text->end = after.start - 1;
    return after;
}

/* Takes a ":type" off the end of a field. Logstash passes over a type that it does not know. */
static rx_capture_type split_type(rx_perl_parser *parser, rx_span *field)
{
    rx_span word = cut_at_colon(field);
    if (!word.source)
        return RX_CAPTURE_STRING;
    if (type_named(word) == RX_CAPTURE_STRING && !spells(word, "string"))
        rx_warn(rx_perl_warnings(parser), word,
                "the type '%.*s' is not int, long, float, double, boolean or time, so the field "
                "stays a string",
                RX_QUOTED(word));
    return type_named(word);
}

/* group-name = field (":" type)? | name ":" field (":" type)?
 * The second form is what Logstash expands a reference to, and so it reads any group that way. */
rx_capture_type rx_perl_split_group_name(rx_perl_parser *parser, rx_span *name)
{
    rx_span first = *name;
    rx_span rest = cut_at_colon(&first);
    if (rx_span_size(rest) > 0 && type_named(rest) == RX_CAPTURE_STRING && !spells(rest, "string"))
        *name = rest;
    return split_type(parser, name);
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
    rx_warn_of_final_blank(rx_perl_warnings(parser), definition->pattern);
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

static bool is_all_blank(rx_span text)
{
    while (text.start < text.end && rx_is_blank(*rx_span_text(text)))
        text.start++;
    return text.start == text.end;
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
    else if (!is_all_blank(surplus))
        rx_warn(rx_perl_warnings(parser), surplus,
                "'%.*s' is no part of the name or the field, and is ignored", RX_QUOTED(surplus));
}

/* reference = "%{" name (":" field (":" type)?)? surplus "}"
 * Outside a definition, surplus is more likely a typing error: it must follow a field or a
 * blank, and may not swallow another reference. */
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
    bool after_blank = rx_is_blank(rx_perl_peek(parser, 0));
    if (field.source || in_definition || after_blank)
        skip_surplus(parser, in_definition ? "}" : "{}");
    if (!rx_perl_accept(parser, "}"))
        return rx_perl_fail(parser, parser->rest, "expected '}', as in %{NAME} or %{NAME:field}");
    rx_span reference = rx_perl_since(parser, opening);
    if (!field.source)
        return expand(parser, reference);

    rx_capture_type type = split_type(parser, &field);
    uint32_t number = rx_perl_declare(parser, field, type);
    if (number == RX_NO_ID)
        return NULL;
    return rx_perl_capture(parser, opening, expand(parser, reference), number);
}
