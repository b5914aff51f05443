#include "logs/templates/table.h"

#include <stdlib.h>
#include <string.h>

bool rx_shapes_add(rx_shape_table *table, const rx_shape *shape)
{
    uint32_t *position = rx_map_at(&table->positions, shape->hash);
    if (*position > 0) {
        table->shapes.items[*position - 1].shown.count += shape->shown.count;
        return true;
    }
    char *copy = RX_RESERVE(&table->shapes, table->shapes.count + 1)
                     ? malloc(shape->shown.size + shape->shown.example_size)
                     : NULL;
    if (!copy)
        return false;
    rx_shape *added = &table->shapes.items[table->shapes.count++];
    *added = *shape;
    added->shown.text = memcpy(copy, shape->shown.text, shape->shown.size);
    added->shown.example =
        memcpy(copy + shape->shown.size, shape->shown.example, shape->shown.example_size);
    *position = (uint32_t)table->shapes.count;
    table->used += rx_shape_cost(shape);
    return !table->positions.failed;
}

int rx_compare_by_count(const void *left, const void *right)
{
    const relex_template *a = *(const void *const *)left;
    const relex_template *b = *(const void *const *)right;
    if (a->count != b->count)
        return a->count > b->count ? -1 : 1;
    int order = memcmp(a->text, b->text, RX_MIN(a->size, b->size));
    return order != 0 ? order : (a->size > b->size) - (a->size < b->size);
}

bool rx_shapes_forget_rarest(rx_shape_table *table, uint64_t *lines)
{
    size_t count = table->shapes.count;
    rx_shape **ranked = (rx_shape **)calloc(count + 1, sizeof(rx_shape *));
    if (!ranked)
        return false;
    for (size_t i = 0; i < count; i++)
        ranked[i] = &table->shapes.items[i];
    qsort((void *)ranked, count, sizeof(rx_shape *), rx_compare_by_count);
    for (size_t i = count; i-- > 0 && table->used > table->bound / 2;) {
        table->used -= rx_shape_cost(ranked[i]);
        *lines += ranked[i]->shown.count;
        ranked[i]->shown.count = 0;
        free((void *)ranked[i]->shown.text);
    }
    free((void *)ranked);

    rx_map_clear(&table->positions);
    table->shapes.count = 0;
    for (const rx_shape *shape = table->shapes.items; count-- > 0; shape++) {
        if (shape->shown.count > 0) {
            table->shapes.items[table->shapes.count++] = *shape;
            *rx_map_at(&table->positions, shape->hash) = (uint32_t)table->shapes.count;
        }
    }
    return !table->positions.failed;
}

void rx_shapes_free(rx_shape_table *table)
{
    for (size_t i = 0; i < table->shapes.count; i++)
        free((void *)table->shapes.items[i].shown.text);
    free(table->shapes.items);
    rx_map_clear(&table->positions);
}
