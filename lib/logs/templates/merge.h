/* From a table of shapes to its templates. Here false means that memory ran out. */
#ifndef RX_LOGS_TEMPLATES_MERGE_H
#define RX_LOGS_TEMPLATES_MERGE_H

#include "logs/templates/lines.h"
#include "logs/templates/table.h"
#include "logs/templates/words.h"
#include "relex/logs_templates.h"
#include "support/arena.h"

typedef struct rx_membership {
    uint32_t leader;     /* the index of the first shape of its group */
    rx_word_set anchors; /* those of the shape's key words that the whole group shares */
} rx_membership;

/* Decides which masked shapes come from one message. `members` has an entry for each shape. */
bool rx_group_shapes(const rx_shape_table *table, rx_membership *members);

/* Reads a shape's items and key words, and marks those in `anchors`. */
bool rx_read_shape(const rx_shape *shape, rx_word_set anchors, rx_shape_items *items,
                   rx_key_words *words);

typedef struct rx_template {
    relex_template shown;
    const char *marked; /* NULL if the shapes were plain */
    size_t marked_size;
    uint32_t next_with_word; /* as in `first_with_word` */
} rx_template;

/* It lasts as long as its table stays as it is. All zeros is none. */
typedef struct rx_template_list {
    rx_template *all;           /* in the order in which they first came */
    const rx_template **ranked; /* the most frequent first */
    size_t count;
    rx_arena arena;

    /* For shapes that are not in the table: each template is filed under its rarest word. The
     * numbers are 1 more than an index into `all`. */
    rx_map first_with_word;
    rx_shape_items candidate;
    RX_ARRAY(uint32_t) starts;
} rx_template_list;

/* Masked shapes are merged. No two templates have the same text. */
bool rx_template_list_make(rx_template_list *list, rx_shape_table *table, rx_shape_style style);
void rx_template_list_free(rx_template_list *list);

/* Finds the template that a masked shape was merged into, or else the longest that covers it, or
 * NULL. `items` are those of the shape. */
bool rx_template_list_find(rx_template_list *list, const rx_shape_table *table, uint64_t hash,
                           const rx_shape_items *items, const rx_template **found);

/* Makes room in a table of masked shapes, by putting their templates in their place. */
bool rx_shapes_condense(rx_shape_table *table);

#endif
