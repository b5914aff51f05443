#include "commands/shapes.h"

#include <stdlib.h>

#include "buffer.h"

/* An entry's header, malloc's, and its share of the arrays: a constant, the same on any machine. */
enum { ENTRY_OVERHEAD = 96 };

static uint64_t cost_of(const shaped_line *line)
{
    return (uint64_t)ENTRY_OVERHEAD + line->shape_size + line->example_size;
}

static shape_count **bucket_of(const shape_table *table, uint64_t hash)
{
    return &table->buckets[hash & (table->capacity - 1)];
}

static void link_entry(shape_table *table, shape_count *entry)
{
    shape_count **bucket = bucket_of(table, entry->line.hash);
    entry->next = *bucket;
    *bucket = entry;
}

static void rebuild(shape_table *table, size_t capacity)
{
    table->capacity = capacity;
    table->entries = (shape_count **)allocated(
        reallocarray((void *)table->entries, capacity, sizeof(shape_count *)));
    free((void *)table->buckets);
    table->buckets = (shape_count **)allocated(calloc(capacity, sizeof(shape_count *)));
    for (size_t i = 0; i < table->count; i++)
        link_entry(table, table->entries[i]);
}

static int compare_entries(const void *left, const void *right)
{
    const shape_count *a = *(shape_count *const *)left;
    const shape_count *b = *(shape_count *const *)right;
    if (a->count != b->count)
        return a->count > b->count ? -1 : 1;
    uint32_t a_size = a->line.shape_size;
    uint32_t b_size = b->line.shape_size;
    int order = memcmp(a->bytes, b->bytes, a_size < b_size ? a_size : b_size);
    return order != 0 ? order : (a_size > b_size) - (a_size < b_size);
}

void shapes_sort(shape_table *table)
{
    if (table->count > 1)
        qsort((void *)table->entries, table->count, sizeof(shape_count *), compare_entries);
}

static void forget_rarest(shape_table *table)
{
    shapes_sort(table);
    while (table->count > 0 && table->used > table->bound / 2) {
        shape_count *entry = table->entries[--table->count];
        table->used -= cost_of(&entry->line);
        table->forgotten_lines += entry->count;
        free(entry);
    }
    rebuild(table, table->capacity);
}

static shape_count *new_entry(const shaped_line *line)
{
    shape_count *entry = allocated(malloc(sizeof *entry + line->shape_size + line->example_size));
    entry->count = 1;
    entry->line = *line;
    entry->line.shape = memcpy(entry->bytes, line->shape, line->shape_size);
    entry->line.example =
        memcpy(entry->bytes + line->shape_size, line->example, line->example_size);
    return entry;
}

void shapes_count(shape_table *table, const shaped_line *line)
{
    if (table->count == table->capacity)
        rebuild(table, table->capacity > 0 ? 2 * table->capacity : 256);
    for (shape_count *entry = *bucket_of(table, line->hash); entry; entry = entry->next) {
        if (entry->line.hash == line->hash && entry->line.shape_size == line->shape_size &&
            memcmp(entry->bytes, line->shape, line->shape_size) == 0) {
            entry->count++;
            return;
        }
    }
    if (table->used + cost_of(line) > table->bound)
        forget_rarest(table);
    shape_count *entry = new_entry(line);
    table->entries[table->count++] = entry;
    table->used += cost_of(line);
    link_entry(table, entry);
}

void shapes_free(shape_table *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->entries[i]);
    free((void *)table->entries);
    free((void *)table->buckets);
}
