/* A table of shapes as text, so that many runs can be merged as one.
 *
 * A heading is followed by a row for each shape, in the order in which they first came: its count,
 * the shape and the example, escaped as in TSV. Files may be joined end to end. */
#include <inttypes.h>
#include <stdlib.h>

#include "logs/templates/templates.h"
#include "support/escape.h"

/* In version 1 of masked shapes, a quoted request is one variable, method and all. Lines that are
 * to be found among those shapes must be shaped the same way. */
static const struct heading {
    const char *text;
    bool merges, splits_requests, has_inner_fields;
} headings[] = {
    {"relex shapes 1 exact\n", false, true, false},
    {"relex shapes 1 masked\n", true, false, false},
    {"relex shapes 1 masked inner\n", true, false, true},
    {"relex shapes 2 masked\n", true, true, false},
    {"relex shapes 2 masked inner\n", true, true, true},
};

void rx_write_shapes(relex_templates *self)
{
    const struct heading *heading = headings;
    while (self->report.merges &&
           (!heading->merges || heading->splits_requests != self->shaper.splits_requests ||
            heading->has_inner_fields != self->has_inner_fields))
        heading++;
    rx_text_append_string(&self->out, heading->text);
    for (size_t i = 0; i < self->table.shapes.count && rx_templates_flush(self); i++) {
        const rx_shape *shape = &self->table.shapes.items[i];
        rx_text_printf(&self->out, "%" PRIu64 "\t", shape->shown.count);
        rx_text_append_escaped(&self->out, RX_ESCAPE_TSV, shape->shown.text, shape->shown.size);
        rx_text_append_string(&self->out, "\t");
        rx_text_append_escaped(&self->out, RX_ESCAPE_TSV, shape->shown.example,
                               shape->shown.example_size);
        rx_text_append_string(&self->out, "\n");
    }
}

/* Undoes the escapes of the terminated text at `*at` in place, and moves past the `closer` that
 * ends the cell. Returns the cell's size, or 0 if it is damaged. */
static uint32_t take_cell(char **at, char closer)
{
    static const char letters[] = "tnr\\";
    static const char meanings[] = "\t\n\r\\";
    char *start = *at;
    char *in = start;
    char *out = start;
    for (; *in != closer; in++, out++) {
        const char *letter = in[0] == '\\' && in[1] ? strchr(letters, in[1]) : NULL;
        if (letter) {
            *out = meanings[letter - letters];
            in++;
        } else if (in[0] == '\\' && in[1] == 'x' && rx_is_hex_digit(in[2]) &&
                   rx_is_hex_digit(in[3])) {
            *out = (char)(16 * rx_digit_value(in[2]) + rx_digit_value(in[3]));
            in += 3;
        } else if (*in == '\\' || (unsigned char)*in < ' ') {
            return 0;
        } else {
            *out = *in;
        }
    }
    *at = in + 1;
    return (uint32_t)(out - start);
}

/* Whether each mark has a form and an end, so that rx_items_read can take the text. */
static bool is_well_marked(const char *text, size_t size)
{
    const char *end = text + size;
    while ((text = memchr(text, RX_MARK, (size_t)(end - text)))) {
        if (end - text < 3 || text[1] == RX_MARK)
            return false;
        text = memchr(text + 2, RX_MARK, (size_t)(end - text - 2));
        if (!text++)
            return false;
    }
    return true;
}

static bool read_row(relex_templates *self, char *row)
{
    char *at = row;
    rx_shape shape = {.shown.count = rx_is_digit(*row) ? strtoull(row, &at, 10) : 0};
    if (shape.shown.count == 0 || shape.shown.count > INT64_MAX || *at++ != '\t')
        return false;
    shape.shown.text = at;
    shape.shown.size = take_cell(&at, '\t');
    shape.shown.example = at;
    shape.shown.example_size = shape.shown.size > 0 ? take_cell(&at, '\n') : 0;
    if (shape.shown.example_size == 0 ||
        (self->report.merges && !is_well_marked(shape.shown.text, shape.shown.size)))
        return false;
    shape.hash = rx_hash(&self->table.key, shape.shown.text, shape.shown.size);
    return rx_templates_count(self, &shape);
}

/* The first heading decides whether shapes are merged, unless the caller has. Returns what is
 * wrong, or NULL, as does the next. */
static const char *read_heading(relex_templates *self, const struct heading *heading)
{
    bool is_decided = self->report.loaded_lines > 1 || self->report.lines > 0 ||
                      (self->flags & (RELEX_TEMPLATES_MERGE | RELEX_TEMPLATES_EXACT));
    if (is_decided && heading->merges != self->report.merges)
        return heading->merges ? "these shapes were saved for merging, and cannot be made exact"
                               : "these shapes were saved exact, and cannot be merged";
    self->report.merges = heading->merges;
    self->shaper.splits_requests &= heading->splits_requests;
    self->has_inner_fields |= heading->has_inner_fields;
    rx_templates_configure(self);
    return self->shaper.style == RX_SHAPE_MARKED
               ? "exact shapes give neither patterns nor rows for each line"
               : NULL;
}

static const char *read_line(relex_templates *self, char *line)
{
    char *line_end = strstr(line, "\r\n"); /* any CR of a cell is escaped */
    if (line_end)
        memcpy(line_end, "\n", 2);
    for (size_t i = 0; i < RX_COUNT_OF(headings); i++)
        if (strcmp(line, headings[i].text) == 0)
            return read_heading(self, &headings[i]);
    if (self->report.loaded_lines == 1)
        return "not the output of --format shapes in this version of relex";
    return line[strspn(line, " \t")] == '\n' || read_row(self, line)
               ? NULL
               : "this row of shapes is damaged or cut short";
}

relex_status relex_templates_load(relex_templates *templates, const char *lines, size_t size)
{
    rx_text *line = &templates->scratch;
    for (size_t at = 0; at < size && templates->report.status == RELEX_OK; at += line->size) {
        const char *newline = memchr(lines + at, '\n', size - at);
        rx_text_truncate(line, 0);
        rx_text_append(line, lines + at, newline ? (size_t)(newline + 1 - lines) - at : size - at);
        templates->report.loaded_lines++;
        const char *fault =
            rx_templates_check(templates, !line->failed) ? read_line(templates, line->data) : NULL;
        if (fault)
            rx_templates_fail(templates, RELEX_ERROR_IO, "%s", fault);
    }
    return templates->report.status;
}
