#include "commands/templates/table.h"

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

int compare_by_count(uint64_t a_count, const char *a, size_t a_size, uint64_t b_count,
                     const char *b, size_t b_size)
{
    if (a_count != b_count)
        return a_count > b_count ? -1 : 1;
    int order = memcmp(a, b, a_size < b_size ? a_size : b_size);
    return order != 0 ? order : (a_size > b_size) - (a_size < b_size);
}

static int compare_counts(const void *left, const void *right)
{
    const shape_count *a = *(shape_count *const *)left;
    const shape_count *b = *(shape_count *const *)right;
    return compare_by_count(a->count, a->bytes, a->line.shape_size, b->count, b->bytes,
                            b->line.shape_size);
}

static int compare_arrivals(const void *left, const void *right)
{
    const shape_count *a = *(shape_count *const *)left;
    const shape_count *b = *(shape_count *const *)right;
    return (a->arrival > b->arrival) - (a->arrival < b->arrival);
}

static void sort(shape_table *table, int (*compare)(const void *, const void *))
{
    if (table->count > 1)
        qsort((void *)table->entries, table->count, sizeof(shape_count *), compare);
}

void shapes_sort_by_arrival(shape_table *table)
{
    sort(table, compare_arrivals);
}

static void forget_rarest(shape_table *table)
{
    sort(table, compare_counts);
    while (table->count > 0 && table->used > table->bound / 2) {
        shape_count *entry = table->entries[--table->count];
        table->used -= cost_of(&entry->line);
        table->forgotten_lines += entry->count;
        free(entry);
    }
    rebuild(table, table->capacity);
}

static shape_count *new_entry(const shaped_line *line, uint64_t arrival)
{
    shape_count *entry = allocated(malloc(sizeof *entry + line->shape_size + line->example_size));
    *entry = (shape_count){.arrival = arrival, .line = *line};
    entry->line.shape = memcpy(entry->bytes, line->shape, line->shape_size);
    entry->line.example =
        memcpy(entry->bytes + line->shape_size, line->example, line->example_size);
    return entry;
}

static shape_count *find(const shape_table *table, const shaped_line *line)
{
    shape_count *entry = table->capacity > 0 ? *bucket_of(table, line->hash) : NULL;
    while (entry && (entry->line.hash != line->hash || entry->line.shape_size != line->shape_size ||
                     memcmp(entry->bytes, line->shape, line->shape_size) != 0))
        entry = entry->next;
    return entry;
}

const shape_count *shapes_find(const shape_table *table, const shaped_line *line)
{
    return find(table, line);
}

static shape_count *insert(shape_table *table, const shaped_line *line)
{
    if (table->count == table->capacity)
        rebuild(table, table->capacity > 0 ? 2 * table->capacity : 256);
    shape_count *entry = new_entry(line, table->arrivals++);
    table->entries[table->count++] = entry;
    table->used += cost_of(line);
    link_entry(table, entry);
    return entry;
}

void shapes_count(shape_table *table, const shaped_line *line, uint64_t count)
{
    shape_count *entry = find(table, line);
    if (!entry && table->count > 0 && table->used + cost_of(line) > table->bound) {
        if (table->condense)
            table->condense(table);
        forget_rarest(table);
        entry = find(table, line);
    }
    (entry ? entry : insert(table, line))->count += count;
}

void shapes_free(shape_table *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->entries[i]);
    free((void *)table->entries);
    free((void *)table->buckets);
}
