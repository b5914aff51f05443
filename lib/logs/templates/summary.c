/* Writes each template once, with its count and its example. */
#include <inttypes.h>

#include "logs/templates/templates.h"
#include "logs/write/csv.h"
#include "support/decimal.h"

/* ---- Tables ---- */

void rx_append_table_header(relex_templates *self, const char *names)
{
    bool is_csv = self->format == RELEX_TEMPLATES_CSV;
    if ((self->flags & RELEX_TEMPLATES_NO_HEADER) ||
        (!is_csv && self->format != RELEX_TEMPLATES_TSV))
        return;
    for (; *names; names++)
        rx_text_append(&self->out, is_csv && *names == '\t' ? "," : names, 1);
    rx_text_append_string(&self->out, is_csv ? RX_CSV_ROW_END : "\n");
}

void rx_begin_table_row(relex_templates *self, const char *name, uint64_t number)
{
    if (self->format == RELEX_TEMPLATES_JSONL) {
        rx_text_append_string(&self->out, "{\"");
        rx_text_append_string(&self->out, name);
        rx_text_append_string(&self->out, "\":");
    }
    rx_text_append_decimal(&self->out, number);
}

void rx_append_table_cell(relex_templates *self, const char *name, const char *text, size_t size)
{
    rx_text *out = &self->out;
    if (self->format == RELEX_TEMPLATES_CSV) {
        rx_text_append_string(out, ",");
        self->report.guarded_cells += rx_text_append_csv(out, text, size);
    } else if (self->format == RELEX_TEMPLATES_TSV) {
        rx_text_append_string(out, "\t");
        rx_text_append_escaped(out, RX_ESCAPE_TSV, text, size);
    } else {
        rx_text_printf(out, ",\"%s\":\"", name);
        self->report.replaced_bytes += rx_text_append_escaped(out, RX_ESCAPE_JSON, text, size);
        rx_text_append_string(out, "\"");
    }
}

bool rx_end_table_row(relex_templates *self)
{
    rx_text_append_string(&self->out, self->format == RELEX_TEMPLATES_CSV   ? RX_CSV_ROW_END
                                      : self->format == RELEX_TEMPLATES_TSV ? "\n"
                                                                            : "}\n");
    return rx_templates_flush(self);
}

/* ---- Text ---- */

enum { BAR_CELLS = 10 };

static void add_bar(rx_text *out, double share)
{
    static const char *const eighths[] = {" ", "▏", "▎", "▍", "▌", "▋", "▊", "▉", "█"};
    int left = RX_MAX((int)(share * 8 * BAR_CELLS + 0.5), 1);
    rx_text_printf(out, "%3.0f%% ", 100 * share);
    for (int cell = 0; cell < BAR_CELLS; cell++, left -= 8)
        rx_text_append_string(out, eighths[left < 0 ? 0 : RX_MIN(left, 8)]);
}

/* The size of the <KIND> or <*> at `at`, or 0. One that the example holds too is the line's own. */
static size_t variable_size(const relex_template *row, const char *at)
{
    const char *end = row->text + row->size;
    const char *after = at + 1;
    if (*at != '<')
        return 0;
    while (after < end && (rx_is_word(*after) || *after == '*'))
        after++;
    if (after == at + 1 || after == end || *after++ != '>')
        return 0;
    size_t size = (size_t)(after - at);
    return memmem(row->example, row->example_size, at, size) ? 0 : size;
}

static void add_text_row(relex_templates *self, const relex_template *row)
{
    rx_text *out = &self->out;
    bool has_bar = self->flags & RELEX_TEMPLATES_BARS;
    bool is_colored = self->flags & RELEX_TEMPLATES_COLOR;
    rx_text_printf(out, "%9" PRIu64 " ", row->count);
    if (has_bar)
        add_bar(out,
                (double)row->count / (double)(self->report.lines - self->report.forgotten_lines));
    rx_text_append_string(out, " ");
    const char *done = row->text;
    const char *end = row->text + row->size;
    for (const char *at = done; is_colored && at < end; at++) {
        size_t size = variable_size(row, at);
        if (size == 0)
            continue;
        rx_text_append_escaped(out, RX_ESCAPE_MESSAGE, done, (size_t)(at - done));
        rx_text_printf(out, "\033[36m%.*s\033[0m", (int)size, at);
        done = at + size;
    }
    rx_text_append_escaped(out, RX_ESCAPE_MESSAGE, done, (size_t)(end - done));
    rx_text_printf(out, "\n%s%*s", is_colored ? "\033[2m" : "", has_bar ? 16 + BAR_CELLS : 11,
                   has_bar ? "e.g. " : "e.g.  ");
    rx_text_append_escaped(out, RX_ESCAPE_MESSAGE, row->example, row->example_size);
    rx_text_append_string(out, is_colored ? "\033[0m\n" : "\n");
}

void rx_write_summary(relex_templates *self, size_t count)
{
    rx_append_table_header(self, "count\ttemplate\texample");
    for (size_t i = 0; i < count && self->report.status == RELEX_OK; i++) {
        const relex_template *row = &self->list.ranked[i]->shown;
        if (self->format == RELEX_TEMPLATES_TEXT) {
            add_text_row(self, row);
            rx_templates_flush(self);
        } else {
            rx_begin_table_row(self, "count", row->count);
            rx_append_table_cell(self, "template", row->text, row->size);
            rx_append_table_cell(self, "example", row->example, row->example_size);
            rx_end_table_row(self);
        }
    }
}
