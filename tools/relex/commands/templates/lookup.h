/* Finds the template of a line, once all lines have been counted. */
#ifndef RELEX_TOOL_TEMPLATES_LOOKUP_H
#define RELEX_TOOL_TEMPLATES_LOOKUP_H

#include "commands/templates/hash.h"
#include "commands/templates/items.h"
#include "commands/templates/merge.h"

typedef struct template_index {
    const shape_table *table;
    const template_list *templates;

    /* For shapes that have left the table: each template is filed under its rarest word. */
    tally first_with_word; /* 1 more than an index into the list, as in `next_with_word` */
    uint32_t *next_with_word;
    item_list candidate;
    buffer starts;
} template_index;

/* The template that the shape was merged into, or else the longest that covers it. NULL if there is
 * none. `items` are those of the shape. Set the index's first two members, and leave the rest zero.
 */
const log_template *find_template(template_index *index, const char *shape, uint32_t size,
                                  const item_list *items);

void template_index_free(template_index *index);

#endif
