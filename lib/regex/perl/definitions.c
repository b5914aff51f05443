#include "regex/perl/definitions.h"

#include "spec/ascii.h"

#include <stdlib.h>
#include <string.h>

static void skip_blanks(rx_span *text)
{
    while (text->start < text->end && rx_is_blank(*rx_span_text(*text)))
        text->start++;
}

bool rx_take_line(rx_span *rest, rx_span *line)
{
    while (rest->start < rest->end) {
        const char *newline = memchr(rx_span_text(*rest), '\n', rx_span_size(*rest));
        *line = *rest;
        line->end = newline ? (uint32_t)(newline - rest->source->text) : rest->end;
        rest->start = RX_MIN(line->end + 1, rest->end);
        rx_span content = *line;
        skip_blanks(&content);
        if (content.start < content.end && *rx_span_text(content) != '#')
            return true;
    }
    return false;
}

void rx_warn_of_final_blank(relex_diagnostics *diagnostics, rx_span line)
{
    const char *text = line.source->text;
    rx_span blanks = {line.source, line.end, line.end};
    while (blanks.start > line.start && rx_is_blank(text[blanks.start - 1]))
        blanks.start--;
    uint32_t backslashes = 0;
    while (blanks.start - backslashes > line.start && text[blanks.start - backslashes - 1] == '\\')
        backslashes++;
    if (rx_span_size(blanks) > backslashes % 2)
        rx_warn(diagnostics, blanks,
                "this line ends with a blank, which the text must then have too; remove it, or "
                "write [%s] if it is meant",
                text[line.end - 1] == '\t' ? "\\t" : " ");
}

/* definition = blank* name blank* regex
 * As in Logstash, blanks at the end of the line belong to the regex. */
static void add_definition(rx_definitions *definitions, rx_report *report, rx_span line)
{
    skip_blanks(&line);
    rx_grok_definition definition = {.pattern = line};
    while (definition.pattern.start < line.end && !rx_is_blank(*rx_span_text(definition.pattern)))
        definition.pattern.start++;
    uint32_t id =
        rx_intern(&definitions->names, rx_span_text(line), definition.pattern.start - line.start);
    skip_blanks(&definition.pattern);
    if (id < definitions->list.count)
        definitions->list.items[id] = definition;
    else
        rx_report_allocated(report, id != RX_NO_ID && RX_PUSH(&definitions->list, definition));
}

void rx_definitions_add(rx_definitions *definitions, rx_report *report, const rx_source *source)
{
    rx_span rest = {source, 0, source ? source->size : 0};
    for (rx_span line; !report->stopped && rx_take_line(&rest, &line);)
        add_definition(definitions, report, line);
}

void rx_definitions_add_built_in(rx_definitions *definitions, rx_report *report)
{
    static const char text[] = {
#include "bundled/grok.inc"
    };
    const rx_source *source = rx_source_new(report->arena, "<built-in>", text, sizeof text);
    if (rx_report_allocated(report, source != NULL))
        rx_definitions_add(definitions, report, source);
}

rx_grok_definition *rx_definitions_find(const rx_definitions *definitions, rx_span name)
{
    uint32_t id = rx_interner_find(&definitions->names, rx_span_text(name), rx_span_size(name));
    return id == RX_NO_ID ? NULL : &definitions->list.items[id];
}

rx_span rx_referenced_name(rx_span text)
{
    rx_span none = {text.source, text.start, text.start};
    if (rx_span_size(text) < 2 || memcmp(rx_span_text(text), "%{", 2) != 0)
        return none;
    rx_span name = {text.source, text.start + 2, text.start + 2};
    while (name.end < text.end && rx_is_word(text.source->text[name.end]))
        name.end++;
    /* A comma makes it a repeated percent sign. */
    return name.end < text.end && text.source->text[name.end] == ',' ? none : name;
}

uint64_t rx_definitions_measure(rx_definitions *definitions, rx_span pattern, uint32_t depth)
{
    uint64_t size = rx_span_size(pattern);
    for (; depth > 0 && pattern.start < pattern.end; pattern.start++) {
        rx_span name = rx_referenced_name(pattern);
        rx_grok_definition *definition =
            rx_span_size(name) > 0 ? rx_definitions_find(definitions, name) : NULL;
        if (!definition)
            continue;
        if (!definition->measured) {
            definition->measured = true;
            definition->full_size =
                rx_definitions_measure(definitions, definition->pattern, depth - 1);
        }
        size = RX_MIN(size + definition->full_size, UINT32_MAX);
    }
    return size;
}

void rx_definitions_free(rx_definitions *definitions)
{
    rx_interner_free(&definitions->names);
    free(definitions->list.items);
}
