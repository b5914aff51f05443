/* The names and types of captures. */
#include "regex/parser.h"

#include <string.h>

static rx_span take_name(rx_parser *parser)
{
    rx_span opening = parser->frame.rest;
    int next = rx_parser_peek(parser, 0);
    if (rx_is_letter(next) || next == '_') {
        while (rx_is_word(next) || next == '-' || next == '.') {
            rx_parser_skip(parser, 1);
            next = rx_parser_peek(parser, 0);
        }
    }
    return rx_parser_since(parser, opening);
}

static bool spells(rx_span span, const char *word)
{
    return rx_span_size(span) == strlen(word) && !memcmp(rx_span_text(span), word, strlen(word));
}

/* type = "int" | "float" | "time" | "logfmt" | "json" | "w3c" | "lines" | "audit" | "cef"
 *      | "cef-header" */
static bool parse_type(rx_parser *parser, rx_capture_type *type)
{
    static const char *const names[] = {
        [RX_CAPTURE_INT] = "int",     [RX_CAPTURE_FLOAT] = "float",
        [RX_CAPTURE_TIME] = "time",   [RX_CAPTURE_LOGFMT] = "logfmt",
        [RX_CAPTURE_JSON] = "json",   [RX_CAPTURE_W3C] = "w3c",
        [RX_CAPTURE_LINES] = "lines", [RX_CAPTURE_AUDIT] = "audit",
        [RX_CAPTURE_CEF] = "cef",     [RX_CAPTURE_CEF_HEADER] = "cef-header"};
    rx_span word = take_name(parser);
    for (size_t i = 0; i < RX_COUNT_OF(names); i++) {
        if (names[i] && spells(word, names[i])) {
            *type = (rx_capture_type)i;
            return true;
        }
    }
    return rx_report_error(parser->report, word,
                           "unknown capture type '%.*s'; use int, float, time, logfmt, json, w3c, "
                           "audit, cef, cef-header or lines",
                           RX_QUOTED(word));
}

static bool declare(rx_parser *parser, rx_span name, rx_capture_type type, uint32_t *number)
{
    rx_report *report = parser->report;
    uint32_t id = rx_intern(&parser->capture_names, rx_span_text(name), rx_span_size(name));
    if (!rx_report_allocated(report, id != RX_NO_ID) ||
        (id == parser->capture_uses.count &&
         !RX_APPEND(report, &parser->capture_uses, (rx_capture_use){0})))
        return false;

    rx_capture_use *use = &parser->capture_uses.items[id];
    if (use->rule != parser->rule) {
        *use = (rx_capture_use){parser->rule, (uint32_t)parser->captures.count};
        const char *copy = rx_report_string(report, name);
        if (!copy || !RX_APPEND(report, &parser->captures, (rx_capture){copy, type, name}))
            return false;
    }
    const rx_capture *first = &parser->captures.items[use->number];
    if (first->type != type)
        return rx_report_error(report, name, "capture '%s' has another type at %s:%u", first->name,
                               first->at.source->name, rx_span_line(first->at));
    *number = use->number;
    parser->capture_groups++;
    return true;
}

/* capture-head = (letter | "_") (letter | digit | "_" | "-" | ".")* (":" type)? ">" */
bool rx_parse_capture_head(rx_parser *parser, uint32_t *number)
{
    rx_span name = take_name(parser);
    if (rx_span_size(name) == 0)
        return rx_report_error(parser->report, name, "expected the name of a capture");
    if (spells(name, "_kind"))
        return rx_report_error(parser->report, name,
                               "a capture cannot be named '_kind', which holds a record's kind");
    rx_capture_type type = RX_CAPTURE_STRING;
    if (rx_parser_accept(parser, ":") && !parse_type(parser, &type))
        return false;
    if (!rx_parser_accept(parser, ">"))
        return rx_report_error(parser->report, parser->frame.rest,
                               "expected '>' after the name of the capture");
    return declare(parser, name, type, number);
}
