/* Counts of line shapes, in bounded memory.
 *
 * When the bound is reached, the table's owner may condense it. Then the rarest shapes are
 * forgotten until half of it is free. A frequent shape survives that even if it first comes late.
 * What is kept depends on the order of the lines alone, and not on the hash. */
#ifndef RELEX_TOOL_TEMPLATES_TABLE_H
#define RELEX_TOOL_TEMPLATES_TABLE_H

#include <stddef.h>
#include <stdint.h>

/* A line, as the table takes it. */
typedef struct shaped_line {
    uint64_t hash; /* hash_bytes of the shape */
    const char *shape, *example;
    uint32_t shape_size, example_size;
} shaped_line;

typedef struct shape_count {
    struct shape_count *next; /* in its bucket */
    uint64_t count;
    uint64_t arrival; /* less for a shape that came sooner */
    shaped_line line; /* the first of its shape; the texts are in `bytes` */
    uint32_t group;   /* for the table's owner */
    char bytes[];
} shape_count;

/* Set `bound` and perhaps `condense`, and leave the rest zero. */
typedef struct shape_table {
    uint64_t bound, used; /* in bytes */
    void (*condense)(struct shape_table *table);
    uint64_t forgotten_lines, arrivals;
    shape_count **entries; /* in no order, until they are sorted */
    shape_count **buckets;
    size_t count, capacity; /* of both arrays; a power of two */
} shape_table;

/* Adds `count` lines of this shape. */
void shapes_count(shape_table *table, const shaped_line *line, uint64_t count);

/* NULL if the table lacks the shape. */
const shape_count *shapes_find(const shape_table *table, const shaped_line *line);

void shapes_sort_by_arrival(shape_table *table);

/* The order in which templates are printed: the most frequent first, and then by their bytes. */
int compare_by_count(uint64_t a_count, const char *a, size_t a_size, uint64_t b_count,
                     const char *b, size_t b_size);

void shapes_free(shape_table *table);

#endif
