/* --per-line: a row for each line, with its template and the values of the template's variables.
 *
 * When shapes are merged, no template is final before the input ends. The lines then wait in a
 * temporary file, so that any input will do and each is read once. */
#ifndef RELEX_TOOL_TEMPLATES_PER_LINE_H
#define RELEX_TOOL_TEMPLATES_PER_LINE_H

#include "commands/templates/merge.h"

typedef struct line_printer line_printer;

/* With NULL for `table`, each line's own shape is its template. Without `templates`, lines wait
 * for line_printer_release. Returns NULL after a message. */
line_printer *line_printer_new(const run_settings *settings, const shape_table *table,
                               const template_list *templates);
void line_printer_free(line_printer *self);

/* A line with its marked shape, and the bounds of the value of each mark. */
typedef struct marked_line {
    const log_line *line;
    const char *shape;
    uint32_t shape_size, value_count;
    const value_bounds *values;
} marked_line;

/* Each of these returns false after a message. */
bool line_printer_begin_file(line_printer *self, const char *name);
bool line_printer_add(line_printer *self, const marked_line *line);
bool line_printer_release(line_printer *self, const template_list *templates);

#endif
