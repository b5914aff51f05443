#include "logs/arrow/batch.h"

#include <stdatomic.h>
#include <stdlib.h>

/* ---- Schemas ---- */

static void release_schema(struct ArrowSchema *schema)
{
    for (int64_t i = 0; i < schema->n_children; i++)
        if (schema->children[i]->release)
            schema->children[i]->release(schema->children[i]);
    free(schema->private_data);
    schema->release = NULL;
}

static bool make_schema(const rx_arrow_table *table, uint32_t index, struct ArrowSchema *schema)
{
    static const char *const formats[] = {
        [RX_ARROW_STRING] = "u",  [RX_ARROW_INT] = "l",        [RX_ARROW_DOUBLE] = "g",
        [RX_ARROW_BOOLEAN] = "b", [RX_ARROW_TIME] = "tsn:UTC", [RX_ARROW_STRUCT] = "+s"};
    const rx_arrow_field *field = &table->fields.items[index];
    const size_t count = field->child_count, name_size = strlen(field->name) + 1;
    struct ArrowSchema *children =
        malloc(count * (sizeof *children + sizeof(struct ArrowSchema *)) + name_size);
    if (!children)
        return false;
    struct ArrowSchema **pointers = (struct ArrowSchema **)(children + count);
    bool is_view = field->type == RX_ARROW_STRING && table->flags & RELEX_ARROW_STRING_VIEWS;
    *schema = (struct ArrowSchema){is_view ? "vu" : formats[field->type],
                                   memcpy((char *)(pointers + count), field->name, name_size),
                                   .flags = index > 0 ? ARROW_FLAG_NULLABLE : 0,
                                   .children = pointers,
                                   .release = release_schema,
                                   .private_data = children};
    for (uint32_t i = index + 1; (size_t)schema->n_children < count; i++) {
        if (table->fields.items[i].parent != index)
            continue;
        if (!make_schema(table, i, children)) {
            release_schema(schema);
            return false;
        }
        pointers[schema->n_children++] = children++;
    }
    return true;
}

relex_status rx_arrow_make_schema(const rx_arrow_table *table, struct ArrowSchema *schema)
{
    return make_schema(table, 0, schema) ? RELEX_OK : RELEX_ERROR_MEMORY;
}

/* ---- Arrays ---- */

/* A consumer may move any child out of its parent, so each array counts as an owner. */
typedef struct batch_memory {
    atomic_size_t owners;
    size_t count;
    void *blocks[];
} batch_memory;

typedef struct array_data {
    batch_memory *memory;
    const void *buffers[RX_BUFFER_KINDS + 1]; /* Views have one more, with the size of the text. */
    int64_t text_size;
    struct ArrowArray children[]; /* and then a pointer to each */
} array_data;

static void let_go(batch_memory *memory)
{
    if (atomic_fetch_sub(&memory->owners, 1) > 1)
        return;
    for (size_t i = 0; i < memory->count; i++)
        free(memory->blocks[i]);
    free(memory);
}

static void release_array(struct ArrowArray *array)
{
    array_data *data = array->private_data;
    for (int64_t i = 0; i < array->n_children; i++)
        if (array->children[i]->release)
            array->children[i]->release(array->children[i]);
    let_go(data->memory);
    free(data);
    array->release = NULL;
}

static int64_t count_nulls(const rx_buffer *valid, size_t rows)
{
    for (size_t word = 0; word < valid->size / sizeof(uint64_t); word++)
        rows -= (size_t)__builtin_popcountll(((const uint64_t *)valid->data)[word]);
    return (int64_t)rows;
}

static bool make_array(const rx_batch_builder *builder, batch_memory *memory, uint32_t index,
                       struct ArrowArray *array)
{
    const rx_arrow_table *table = builder->table;
    const rx_arrow_field *field = &table->fields.items[index];
    const rx_buffer *of = builder->fields[index].of;
    const size_t count = field->child_count;
    array_data *data = malloc(sizeof *data + count * (sizeof *array + sizeof(struct ArrowArray *)));
    if (!data)
        return false;
    const int64_t nulls = index > 0 ? count_nulls(&of[RX_VALID], builder->rows) : 0;
    const bool has_values = builder->fields[index].rows > 0;
    const bool has_views = table->flags & RELEX_ARROW_STRING_VIEWS;
    const char *zeros = builder->fields->of[RX_VALUES].data;
    atomic_fetch_add(&memory->owners, 1);
    *data =
        (array_data){memory,
                     {nulls > 0 ? of[RX_VALID].data : NULL, has_values ? of[RX_VALUES].data : zeros,
                      has_values ? of[RX_TEXT].data : zeros, &data->text_size},
                     (int64_t)of[RX_TEXT].size};
    *array = (struct ArrowArray){(int64_t)builder->rows,
                                 nulls,
                                 .n_buffers = field->type == RX_ARROW_STRUCT   ? 1
                                              : field->type == RX_ARROW_STRING ? 3 + has_views
                                                                               : 2,
                                 .buffers = data->buffers,
                                 .children = (struct ArrowArray **)(data->children + count),
                                 .release = release_array,
                                 .private_data = data};
    struct ArrowArray **pointer = array->children, *child = data->children;
    for (uint32_t i = index + 1; child < data->children + count; i++) {
        if (table->fields.items[i].parent != index)
            continue;
        if (!make_array(builder, memory, i, child)) {
            release_array(array);
            return false;
        }
        *pointer++ = child++;
        array->n_children++;
    }
    return true;
}

relex_status rx_arrow_make_batch(rx_batch_builder *builder, struct ArrowArray *batch)
{
    if (!rx_batch_builder_complete(builder))
        return builder->status;
    const size_t count = builder->table->fields.count;
    batch_memory *memory = malloc(sizeof *memory + (1 + count * RX_BUFFER_KINDS) * sizeof(void *));
    if (!memory)
        return builder->status = RELEX_ERROR_MEMORY;
    atomic_init(&memory->owners, 1);
    memory->count = 0;
    memory->blocks[memory->count++] = builder->shared;
    for (size_t i = 0; i < count; i++)
        for (size_t kind = 0; kind < RX_BUFFER_KINDS; kind++)
            if (builder->fields[i].of[kind].is_own)
                memory->blocks[memory->count++] = builder->fields[i].of[kind].data;
    if (!make_array(builder, memory, 0, batch))
        builder->status = RELEX_ERROR_MEMORY;
    rx_batch_builder_restart(builder);
    let_go(memory); // NOLINT(clang-analyzer-unix.Malloc): this owner has kept it alive
    return builder->status;
}
