/* Counts of shapes, in bounded memory. What is kept depends on the order of the lines alone. */
#ifndef RX_LOGS_TEMPLATES_TABLE_H
#define RX_LOGS_TEMPLATES_TABLE_H

#include "logs/templates/map.h"
#include "relex/logs.h"
#include "support/array.h"

typedef struct rx_shape {
    relex_template shown;    /* its example is the first line of this shape */
    uint64_t hash;           /* of the text */
    uint32_t template_index; /* set by rx_template_list_make */
} rx_shape;

/* Set `key` and `bound`, and leave the rest zero. */
typedef struct rx_shape_table {
    rx_hash_key key;
    uint64_t bound, used;      /* in bytes */
    RX_ARRAY(rx_shape) shapes; /* in the order in which they first came */
    rx_map positions;          /* 1 more than the index of each */
} rx_shape_table;

/* NULL if the table lacks the shape. */
static inline rx_shape *rx_shapes_find(const rx_shape_table *table, uint64_t hash)
{
    uint32_t position = rx_map_get(&table->positions, hash);
    return position > 0 ? &table->shapes.items[position - 1] : NULL;
}

/* The bytes that a shape takes. The constant stands for its entry, malloc's header and its slot. */
static inline uint64_t rx_shape_cost(const rx_shape *shape)
{
    return 96 + shape->shown.size + shape->shown.example_size;
}

/* Adds the shape's count, and copies it if it is new. False when memory runs out, as below. */
bool rx_shapes_add(rx_shape_table *table, const rx_shape *shape);

/* Forgets the rarest shapes until half of the bound is free, and adds their counts to `*lines`. A
 * frequent shape survives that even if it first comes late. */
bool rx_shapes_forget_rarest(rx_shape_table *table, uint64_t *lines);

void rx_shapes_free(rx_shape_table *table);

/* For qsort on pointers to what begins with a relex_template: the most frequent come first, and
 * then the first by their bytes. */
int rx_compare_by_count(const void *left, const void *right);

#endif
