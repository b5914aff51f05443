#include "logs/templates/table.h"

#include <stdlib.h>
#include <string.h>

/* An entry, malloc's header and a slot of the map. A constant gives one result on any machine. */
enum { ENTRY_OVERHEAD = 96 };

static uint64_t cost_of(const rx_shape *shape)
{
    return (uint64_t)ENTRY_OVERHEAD + shape->size + shape->example_size;
}

bool rx_shapes_have_room(const rx_shape_table *table, const rx_shape *shape)
{
    return table->shapes.count == 0 || table->used + cost_of(shape) <= table->bound;
}

bool rx_shapes_add(rx_shape_table *table, const rx_shape *shape)
{
    uint32_t *position = rx_map_at(&table->positions, shape->hash);
    if (*position > 0) {
        table->shapes.items[*position - 1].count += shape->count;
        return true;
    }
    char *copy = RX_RESERVE(&table->shapes, table->shapes.count + 1)
                     ? malloc(shape->size + shape->example_size)
                     : NULL;
    if (!copy)
        return false;
    rx_shape *added = &table->shapes.items[table->shapes.count++];
    *added = *shape;
    added->text = memcpy(copy, shape->text, shape->size);
    added->example = memcpy(copy + shape->size, shape->example, shape->example_size);
    *position = (uint32_t)table->shapes.count;
    table->used += cost_of(shape);
    return !table->positions.failed;
}

int rx_compare_by_count(uint64_t a_count, const char *a, size_t a_size, uint64_t b_count,
                        const char *b, size_t b_size)
{
    if (a_count != b_count)
        return a_count > b_count ? -1 : 1;
    int order = memcmp(a, b, RX_MIN(a_size, b_size));
    return order != 0 ? order : (a_size > b_size) - (a_size < b_size);
}

static int compare_shapes(const void *left, const void *right)
{
    const rx_shape *a = *(rx_shape *const *)left;
    const rx_shape *b = *(rx_shape *const *)right;
    return rx_compare_by_count(a->count, a->text, a->size, b->count, b->text, b->size);
}

bool rx_shapes_forget_rarest(rx_shape_table *table, uint64_t *lines)
{
    size_t count = table->shapes.count;
    rx_shape **ranked = (rx_shape **)calloc(count + 1, sizeof(rx_shape *));
    if (!ranked)
        return false;
    for (size_t i = 0; i < count; i++)
        ranked[i] = &table->shapes.items[i];
    qsort((void *)ranked, count, sizeof(rx_shape *), compare_shapes);
    for (size_t i = count; i-- > 0 && table->used > table->bound / 2;) {
        table->used -= cost_of(ranked[i]);
        *lines += ranked[i]->count;
        ranked[i]->count = 0;
        free((void *)ranked[i]->text);
    }
    free((void *)ranked);

    rx_map_clear(&table->positions);
    table->shapes.count = 0;
    for (const rx_shape *shape = table->shapes.items; count-- > 0; shape++) {
        if (shape->count > 0) {
            table->shapes.items[table->shapes.count++] = *shape;
            *rx_map_at(&table->positions, shape->hash) = (uint32_t)table->shapes.count;
        }
    }
    return !table->positions.failed;
}

void rx_shapes_free(rx_shape_table *table)
{
    for (size_t i = 0; i < table->shapes.count; i++)
        free((void *)table->shapes.items[i].text);
    free(table->shapes.items);
    rx_map_clear(&table->positions);
}
