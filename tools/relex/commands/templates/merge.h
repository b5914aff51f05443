/* From a table of shapes to the templates that are printed. */
#ifndef RELEX_TOOL_TEMPLATES_MERGE_H
#define RELEX_TOOL_TEMPLATES_MERGE_H

#include "commands/templates/shape.h"
#include "commands/templates/table.h"

typedef struct log_template {
    const char *text, *marked; /* the second is NULL if the shapes were plain */
    uint32_t text_size, marked_size;
    uint64_t count;
    const shape_count *first; /* the shape that came first, which has the example */
} log_template;

/* It lasts as long as its table stays as it is. */
typedef struct template_list {
    log_template *all; /* by arrival; each shape's `group` is its index here */
    uint32_t count;
} template_list;

/* Masked shapes are merged. No two templates have the same text. */
template_list templates_of(shape_table *table, shape_style style);

void templates_free(template_list *list);

/* The `condense` of a table of masked shapes: puts their templates in their place. */
void condense_shapes(shape_table *table);

#endif
