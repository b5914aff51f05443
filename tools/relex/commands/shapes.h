/* Counts of line shapes, in bounded memory.
 *
 * When the bound is reached, the rarest shapes are forgotten until half of it is free. A frequent
 * shape survives that even if it first comes late. What is kept depends on the order of the lines
 * alone, and not on the hash. */
#ifndef RELEX_TOOL_SHAPES_H
#define RELEX_TOOL_SHAPES_H

#include <stddef.h>
#include <stdint.h>

/* A line, as the table takes it. */
typedef struct shaped_line {
    uint64_t hash; /* of the shape */
    const char *shape, *example;
    uint32_t shape_size, example_size;
} shaped_line;

typedef struct shape_count {
    struct shape_count *next; /* in its bucket */
    uint64_t count;
    shaped_line line; /* the first of its shape; the texts are in `bytes` */
    char bytes[];
} shape_count;

/* Set `bound`, and leave the rest zero. */
typedef struct shape_table {
    uint64_t bound, used; /* in bytes */
    uint64_t forgotten_lines;
    shape_count **entries; /* in no order, until shapes_sort */
    shape_count **buckets;
    size_t count, capacity; /* of both arrays; a power of two */
} shape_table;

void shapes_count(shape_table *table, const shaped_line *line);

/* The most frequent first, and then by the bytes of the shape. */
void shapes_sort(shape_table *table);

void shapes_free(shape_table *table);

#endif
