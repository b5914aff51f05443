#include "inspect/page.h"

#include "automata/dfa.h"

#include <string.h>

enum { PIECE_SIZE = 1 << 16 };

static void send_pending(rx_page *page)
{
    rx_text *pending = &page->pending;
    if (page->status == RELEX_OK && pending->failed)
        page->status = RELEX_ERROR_MEMORY;
    if (page->status == RELEX_OK && pending->size > 0 &&
        !page->write(page->context, pending->data, pending->size))
        page->status = RELEX_STOPPED;
    rx_text_truncate(pending, 0);
}

void rx_page_printf(rx_page *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    rx_text_vprintf(&page->pending, format, arguments);
    va_end(arguments);
    if (page->pending.size >= PIECE_SIZE || page->pending.failed)
        send_pending(page);
}

/* Graphviz reads backslash escapes in a label, and HTML entities too. */
static void append_for_dot(rx_text *out, const char *text)
{
    for (; *text; text++) {
        if (*text == '\\' || *text == '"')
            rx_text_append(out, "\\", 1);
        rx_text_append(out, text, 1);
        if (*text == '&')
            rx_text_append(out, "amp;", 4);
    }
}

void rx_page_text(rx_page *page, const char *text)
{
    if (page->view != RELEX_VIEW_DOT) {
        rx_text_append_visible(&page->pending, text, strlen(text));
        return;
    }
    rx_text visible = {0};
    rx_text_append_visible(&visible, text, strlen(text));
    append_for_dot(&page->pending, rx_text_string(&visible));
    page->pending.failed = page->pending.failed || visible.failed;
    rx_text_free(&visible);
}

static const char *kind_of(const rx_page *page, uint32_t rule)
{
    return page->grammar->spec.rules[rule - 1].action->kind;
}

void rx_page_rule(rx_page *page, uint32_t rule)
{
    rx_page_printf(page, "rule %u", rule);
    if (kind_of(page, rule)) {
        rx_page_printf(page, page->view == RELEX_VIEW_DOT ? "\\n" : " (");
        rx_page_text(page, kind_of(page, rule));
        rx_page_printf(page, "%s", page->view == RELEX_VIEW_DOT ? "" : ")");
    }
}

void rx_page_entry(rx_page *page, uint32_t entry)
{
    rx_page_text(page, page->grammar->spec.conditions[rx_entry_condition(entry)].name);
    if (rx_entry_is_at_line_start(entry))
        rx_page_printf(page, ", at the start of a line");
}

void rx_page_open_graph(rx_page *page, const char *name, const char *node_shape, bool sideways)
{
    if (page->view != RELEX_VIEW_DOT)
        return;
    rx_page_printf(page,
                   "digraph %s {\n"
                   "  graph [%s];\n"
                   "  node [shape=%s, fontname=\"Helvetica\", fontsize=11, margin=0.04];\n"
                   "  edge [fontname=\"Courier\", fontsize=12, arrowsize=0.7];\n",
                   name, sideways ? "rankdir=LR, ranksep=0.25" : "ordering=out, ranksep=0.3",
                   node_shape);
}

void rx_page_close_graph(rx_page *page)
{
    if (page->view == RELEX_VIEW_DOT)
        rx_page_printf(page, "}\n");
}

relex_status rx_page_finish(rx_page *page)
{
    send_pending(page);
    rx_text_free(&page->pending);
    return page->status;
}

void rx_page_start(rx_page *page, uint32_t entry, uint32_t state)
{
    if (page->view == RELEX_VIEW_DOT) {
        rx_page_printf(page, "  entry%u [shape=plaintext, label=\"", entry);
        rx_page_entry(page, entry);
        rx_page_printf(page, "\"];\n  entry%u -> %u;\n", entry, state);
    } else {
        rx_page_printf(page, "start ");
        rx_page_entry(page, entry);
        rx_page_printf(page, " -> %u\n", state);
    }
}

void rx_page_state(rx_page *page, uint32_t state, uint32_t rule)
{
    bool dot = page->view == RELEX_VIEW_DOT;
    rx_page_printf(page, dot ? "  %u" : "state %u", state);
    if (rule != 0) {
        rx_page_printf(page, dot ? " [shape=doublecircle, label=\"\\N\\n" : " accepts ");
        rx_page_rule(page, rule);
        rx_page_printf(page, "%s", dot ? "\"]" : "");
    }
    rx_page_printf(page, dot ? ";\n" : "\n");
}

void rx_page_edge(rx_page *page, uint32_t from, uint32_t to, const char *label)
{
    /* A label is ASCII, so it cannot be taken for this one. */
    const char *shown = label ? label : "\xCE\xB5";
    if (page->view == RELEX_VIEW_DOT) {
        rx_page_printf(page, "  %u -> %u [%slabel=\"", from, to, label ? "" : "style=dashed, ");
        rx_page_text(page, shown);
        rx_page_printf(page, "\"];\n");
    } else {
        rx_page_printf(page, "  %s -> %u\n", shown, to);
    }
}
