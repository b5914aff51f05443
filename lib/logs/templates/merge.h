/* From a table of shapes to its templates. Here false means that memory ran out. */
#ifndef RX_LOGS_TEMPLATES_MERGE_H
#define RX_LOGS_TEMPLATES_MERGE_H

#include "logs/templates/lines.h"
#include "logs/templates/table.h"
#include "support/arena.h"

/* Shapes are compared by so many key words. So a set of words, or of the gaps around them, fits in
 * 64 bits. */
enum { RX_MOST_WORDS = 63 };

/* Bit i stands for key word i, or for the gap before it. */
typedef uint64_t rx_word_set;

/* A word's traits are one of these places, from the likeliest for a variable to the least likely,
 * and any of the flags. */
enum {
    RX_PLACE_INNER,
    RX_PLACE_LAST,  /* where a message often says how something ended */
    RX_PLACE_FIRST, /* where it says what happened */
    RX_PLACE_KEY,   /* before "=", or at the start of a quotation */
    RX_PLACE_KEPT,  /* the user asked to keep it */
    RX_PLACE_MASK = 7,

    RX_WORD_IS_NAMED = 8,   /* it is marked as a value, as in user=ann, [ann] or ann.txt */
    RX_WORD_IS_OBJECT = 16, /* of a preposition that often leads to a name, as in "for ann" */
    RX_WORD_IS_EVENT = 32,  /* it says what happened, as "stopped" or "error" do */
    RX_TRAIT_BITS = 6       /* how many they take in all */
};

unsigned rx_word_traits(const rx_shape_items *shape, size_t index);

/* Reads a shape's items, and marks those of its key words that are in `anchors`. */
bool rx_read_anchored(const rx_shape *shape, rx_word_set anchors, rx_shape_items *items);

typedef struct rx_membership {
    uint32_t leader;     /* the index of the first shape of its group */
    rx_word_set anchors; /* those of the shape's key words that the whole group shares */
} rx_membership;

/* Decides which masked shapes come from one message. `members` has an entry for each shape. */
bool rx_group_shapes(const rx_shape_table *table, rx_membership *members);

typedef struct rx_template {
    relex_template shown;
    const char *marked; /* NULL if the shapes were plain */
    size_t marked_size;
    uint32_t next_with_word;          /* as in `first_with_word` */
    const struct rx_row_cells *cells; /* made for its first row */
} rx_template;

/* It lasts as long as its table stays as it is. All zeros is none. */
typedef struct rx_template_list {
    rx_template *all;           /* in the order in which they first came */
    const rx_template **ranked; /* the most frequent first */
    size_t count;
    rx_arena arena;

    /* For shapes that are not in the table: each template is filed under the least used of its
     * words. The numbers are 1 more than an index into `all`. */
    rx_map first_with_word;
    rx_shape_items candidate;
    RX_ARRAY(uint32_t) starts;
} rx_template_list;

/* Masked shapes are merged. No two templates have the same text. */
bool rx_template_list_make(rx_template_list *list, rx_shape_table *table, rx_shape_style style);
void rx_template_list_free(rx_template_list *list);

/* Finds the template that a shape went into, or else the longest that covers it, or NULL. `items`
 * are those of the shape, or NULL if it is exact. */
bool rx_template_list_find(rx_template_list *list, const rx_shape_table *table, uint64_t hash,
                           const rx_shape_items *items, rx_template **found);

/* Makes room in a table of masked shapes, by putting their templates in their place. */
bool rx_shapes_condense(rx_shape_table *table);

#endif
