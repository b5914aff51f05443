/* From a line to its shape. This runs for every line; all later steps run once for each shape. */
#ifndef RELEX_TOOL_TEMPLATES_SHAPE_H
#define RELEX_TOOL_TEMPLATES_SHAPE_H

#include "commands/templates/lines.h"

typedef enum shape_style {
    SHAPE_PLAIN,  /* each variable token becomes its kind */
    SHAPE_MARKED, /* the same, in the spelling of marks.h */
    SHAPE_MASKED  /* marked, and a whole word is variable if it holds a digit or such a token */
} shape_style;

/* The text that a mark stands for, as offsets into the text of its line. */
typedef struct value_bounds {
    uint32_t start, end;
} value_bounds;

typedef struct shaper {
    shape_style style;
    bool tells_forms; /* else each mark has FORM_ANY, which is quicker */
    const token_kind *no_kind;
} shaper;

/* Appends the line's shape to `out`; a blank line has none. If `values` is not NULL, it gains the
 * value_bounds of each mark. */
void add_shape(const shaper *self, const log_line *line, buffer *out, buffer *values);

/* The line as it is shown for an example. A long one is cut, and then put together in `scratch`. */
const char *example_of(const log_line *line, buffer *scratch, uint32_t *size);

#endif
