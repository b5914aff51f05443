#include "support/diagnostics.h"

#include <stdlib.h>
#include <string.h>
#include <uniwidth.h>

/* A long line is shown only this far to either side of the caret. */
enum { EXCERPT_REACH = 100 };

struct relex_diagnostics {
    RX_ARRAY(relex_diagnostic *) entries;
    rx_arena arena;
};

static void append_excerpt(rx_text *out, rx_span at, uint32_t line_start)
{
    const char *text = at.source->text;
    uint32_t from = at.start - RX_MIN(at.start - line_start, EXCERPT_REACH);
    uint32_t to = at.start;
    while (to < at.source->size && text[to] != '\n' && to - at.start < EXCERPT_REACH)
        to++;

    size_t excerpt_start = out->size;
    if (from > line_start)
        rx_text_printf(out, "...");
    rx_text_append_visible(out, text + from, at.start - from);
    int indent = u8_width((const uint8_t *)rx_text_string(out) + excerpt_start,
                          out->size - excerpt_start, "UTF-8");
    rx_text_append_visible(out, text + at.start, to - at.start);
    rx_text_printf(out, "%s\n%*s^\n", to < at.source->size && text[to] != '\n' ? "..." : "", indent,
                   "");
}

static void render(rx_text *out, const relex_diagnostic *entry, rx_span at)
{
    static const char *const severities[] = {"error", "warning", "note"};
    rx_text_append_visible(out, entry->file, strlen(entry->file));
    if (entry->line > 0)
        rx_text_printf(out, ":%u:%u", entry->line, entry->column);
    rx_text_printf(out, ": %s: %s\n", severities[entry->severity], entry->message);
    if (entry->line > 0)
        append_excerpt(out, at, at.start - (entry->column - 1));
}

static const char *keep(relex_diagnostics *list, const rx_text *text)
{
    return text->failed ? NULL : rx_arena_copy(&list->arena, text->data, text->size);
}

/* Without memory the entry is lost; the status that the pass returns still tells of a failure. */
RX_PRINTF(4, 0)
static void report(relex_diagnostics *list, relex_severity severity, rx_span at, const char *format,
                   va_list arguments)
{
    relex_diagnostic *entry = list ? RX_NEW(&list->arena, relex_diagnostic, 1) : NULL;
    if (!entry)
        return;
    rx_text raw = {0};
    rx_text message = {0};
    rx_text rendered = {0};
    rx_text_vprintf(&raw, format, arguments);
    rx_text_append_visible(&message, raw.data, raw.size);

    entry->severity = severity;
    entry->file = rx_arena_copy(&list->arena, at.source->name, strlen(at.source->name));
    entry->message = keep(list, &message);
    if (at.start <= at.source->size) {
        entry->line = rx_span_line(at);
        entry->column = at.start - at.source->line_starts[entry->line - 1] + 1;
    }
    if (entry->file && entry->message && !raw.failed) {
        render(&rendered, entry, at);
        entry->rendered = keep(list, &rendered);
    }
    if (entry->rendered)
        (void)RX_PUSH(&list->entries, entry);
    rx_text_free(&raw);
    rx_text_free(&message);
    rx_text_free(&rendered);
}

relex_status rx_fail(relex_diagnostics *list, relex_status status, rx_span at, const char *format,
                     ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(list, RELEX_SEVERITY_ERROR, at, format, arguments);
    va_end(arguments);
    return status;
}

void rx_warn(relex_diagnostics *list, rx_span at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(list, RELEX_SEVERITY_WARNING, at, format, arguments);
    va_end(arguments);
}

void rx_note(relex_diagnostics *list, rx_span at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(list, RELEX_SEVERITY_NOTE, at, format, arguments);
    va_end(arguments);
}

void rx_flex_warns_too(relex_diagnostics *list)
{
    if (list && list->entries.count > 0)
        list->entries.items[list->entries.count - 1]->flex_warns_too = true;
}

relex_diagnostics *relex_diagnostics_new(void)
{
    return calloc(1, sizeof(relex_diagnostics));
}

void relex_diagnostics_clear(relex_diagnostics *diagnostics)
{
    if (!diagnostics)
        return;
    free(diagnostics->entries.items);
    rx_arena_free(&diagnostics->arena);
    *diagnostics = (relex_diagnostics){0};
}

void relex_diagnostics_free(relex_diagnostics *diagnostics)
{
    relex_diagnostics_clear(diagnostics);
    free(diagnostics);
}

size_t relex_diagnostics_count(const relex_diagnostics *diagnostics)
{
    return diagnostics ? diagnostics->entries.count : 0;
}

const relex_diagnostic *relex_diagnostics_get(const relex_diagnostics *diagnostics, size_t index)
{
    return index < relex_diagnostics_count(diagnostics) ? diagnostics->entries.items[index] : NULL;
}
