/* All the buffers of a batch lie in one allocation. That lets it have huge pages, without which
 * page faults take longer than parsing does. A consumer may move any child out of its parent, so
 * each array counts as an owner of that memory. */
#include "logs/arrow/batch.h"

#include "logs/arrow/pieces.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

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

/* ---- Pieces ---- */

static const char *take(const char *at, void *value, size_t size)
{
    memcpy(value, at, size);
    return at + size;
}

/* They are measured now, while they are in the cache. */
bool rx_pieces_add(rx_pieces *self, const rx_arrow_table *table, const char *bytes, size_t size)
{
    if (!self->columns)
        self->columns = calloc(table->column_count, sizeof *self->columns);
    self->bytes.failed |= !self->columns;
    for (const char *at = bytes; self->columns && at < bytes + size;) {
        rx_piece piece;
        at = take(at, &piece, sizeof piece);
        self->rows += piece.rows;
        self->unfit_values += piece.unfit_values;
        for (uint32_t i = 0; i < table->column_count; i++) {
            rx_slice slice;
            at = take(at, &slice, sizeof slice);
            at += slice.size;
            struct rx_column_total *total = &self->columns[slice.column];
            total->has_values |= slice.valid != 0;
            if (table->types[slice.column] == RX_ARROW_STRING && slice.valid != 0)
                total->text_size += slice.size - piece.rows * rx_string_head_size(table);
        }
    }
    rx_text_append(&self->bytes, bytes, size);
    return !self->bytes.failed;
}

void rx_pieces_free(rx_pieces *self)
{
    rx_text_free(&self->bytes);
    free(self->columns);
}

/* ---- Buffers ---- */

typedef struct field_buffers {
    uint64_t *valid;
    char *values; /* for strings, their offsets or views */
    char *text;
    size_t text_size;
    bool has_values;
} field_buffers;

typedef struct batch_memory {
    atomic_size_t owners;
} batch_memory;

typedef struct batch_maker {
    const rx_arrow_table *table;
    bool has_views;
    size_t rows;
    field_buffers *fields;
    uint32_t *field_of_column;
    batch_memory *memory;
} batch_maker;

static size_t words_for(size_t rows)
{
    return rows / 64 + 2; /* with room for put_bits */
}

static size_t size_of_values(const batch_maker *self, rx_arrow_type type)
{
    switch (type) {
    case RX_ARROW_STRUCT: return 0;
    case RX_ARROW_BOOLEAN: return words_for(self->rows) * sizeof(uint64_t);
    case RX_ARROW_STRING: return (self->rows + 1) * rx_string_head_size(self->table);
    default: return self->rows * sizeof(int64_t);
    }
}

/* Takes the next buffer from `memory`, which is NULL while only the sizes are added up. */
static char *carve(char *memory, size_t *used, size_t size, bool is_zeroed)
{
    char *buffer = memory ? memory + *used : NULL;
    *used += (size + 2 * (size_t)ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT; /* with slack */
    return buffer && is_zeroed ? memset(buffer, 0, size) : buffer;
}

/* Returns the size of all. The columns that have no value share one buffer of zeros. */
static size_t lay_out(batch_maker *self, char *memory)
{
    size_t used = ALIGNMENT, most_zeros = 0;
    for (size_t i = 0; i < self->table->fields.count; i++)
        if (!self->fields[i].has_values)
            most_zeros =
                RX_MAX(most_zeros, size_of_values(self, self->table->fields.items[i].type));
    char *zeros = carve(memory, &used, most_zeros, true);
    for (size_t i = 0; i < self->table->fields.count; i++) {
        field_buffers *field = &self->fields[i];
        rx_arrow_type type = self->table->fields.items[i].type;
        field->valid =
            (uint64_t *)carve(memory, &used, words_for(self->rows) * sizeof(uint64_t), true);
        field->values = field->text = zeros;
        if (field->has_values) {
            field->values =
                carve(memory, &used, size_of_values(self, type), type == RX_ARROW_BOOLEAN);
            field->text = carve(memory, &used, field->text_size, false);
        }
        if (memory)
            field->text_size = 0;
    }
    return used;
}

static void put_bits(uint64_t *words, size_t row, uint64_t bits)
{
    words[row / 64] |= htole64(bits << row % 64);
    words[row / 64 + 1] |= htole64(bits >> 1 >> (63 - row % 64));
}

static void put_offsets(field_buffers *field, size_t first, size_t rows, const char *ends)
{
    uint32_t *offsets = (uint32_t *)field->values + first;
    const uint32_t base = offsets[0] = (uint32_t)field->text_size;
    for (size_t row = 0; row < rows; row++) {
        uint32_t end;
        ends = take(ends, &end, sizeof end);
        offsets[row + 1] = base + end;
    }
}

static void put_views(field_buffers *field, size_t first, size_t rows, const char *views)
{
    typedef int32_t signed_view __attribute__((vector_size(sizeof(rx_string_view))));
    const signed_view shift = {0, 0, 0, (int32_t)field->text_size};
    for (signed_view *out = (signed_view *)field->values + first; rows > 0; rows--) {
        signed_view view;
        views = take(views, &view, sizeof view);
        signed_view sizes = __builtin_shufflevector(view, view, 0, 0, 0, 0);
        __builtin_prefetch(out + RX_BLOCK_RECORDS, 1); /* for the next piece */
        *out++ = view + (shift & (sizes > RX_LONGEST_SHORT_TEXT));
    }
}

static void put_slice(batch_maker *self, size_t first, size_t rows, const rx_slice *slice,
                      const char *at)
{
    static const rx_string_view nulls[RX_BLOCK_CAPACITY];
    field_buffers *field = &self->fields[self->field_of_column[slice->column]];
    const rx_arrow_type type = self->table->types[slice->column];
    if (!field->has_values)
        return;
    put_bits(field->valid, first, slice->valid);
    at = slice->valid != 0 ? at : (const char *)nulls;
    if (type == RX_ARROW_BOOLEAN) {
        uint64_t truths;
        take(at, &truths, sizeof truths);
        put_bits((uint64_t *)field->values, first, truths);
    } else if (type != RX_ARROW_STRING) {
        memcpy(field->values + first * sizeof(int64_t), at, rows * sizeof(int64_t));
    } else {
        const size_t heads_size = rows * rx_string_head_size(self->table);
        const size_t text_size = slice->valid != 0 ? slice->size - heads_size : 0;
        (self->has_views ? put_views : put_offsets)(field, first, rows, at);
        memcpy(field->text + field->text_size, at + heads_size, text_size);
        field->text_size += text_size;
    }
}

static void fill(batch_maker *self, const rx_text *pieces)
{
    const rx_arrow_table *table = self->table;
    const char *at = pieces->data;
    rx_piece piece;
    for (size_t first = 0; first < self->rows; first += piece.rows) {
        at = take(at, &piece, sizeof piece);
        for (uint32_t i = 0; i < table->column_count; i++) {
            rx_slice slice;
            at = take(at, &slice, sizeof slice);
            put_slice(self, first, piece.rows, &slice, at);
            at += slice.size;
        }
    }
    /* A struct is null where all its members are. */
    for (size_t i = table->fields.count; i-- > 1;)
        for (size_t word = 0; word < words_for(self->rows); word++)
            self->fields[table->fields.items[i].parent].valid[word] |= self->fields[i].valid[word];
}

/* ---- Arrays ---- */

typedef struct array_data {
    batch_memory *memory;
    const void *buffers[4];
    int64_t text_size;
    struct ArrowArray children[]; /* and then a pointer to each */
} array_data;

static void let_go(batch_memory *memory)
{
    if (atomic_fetch_sub(&memory->owners, 1) == 1)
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

static bool make_array(const batch_maker *self, uint32_t index, struct ArrowArray *array)
{
    const rx_arrow_field *field = &self->table->fields.items[index];
    const field_buffers *buffers = &self->fields[index];
    const size_t count = field->child_count;
    array_data *data = malloc(sizeof *data + count * (sizeof *array + sizeof(struct ArrowArray *)));
    if (!data)
        return false;
    size_t nulls = index > 0 ? self->rows : 0;
    // NOLINTBEGIN(clang-analyzer-core.NullDereference): lay_out has given every field its buffers
    for (size_t word = 0; index > 0 && word < words_for(self->rows); word++)
        nulls -= (size_t)__builtin_popcountll(buffers->valid[word]);
    // NOLINTEND(clang-analyzer-core.NullDereference)
    atomic_fetch_add(&self->memory->owners, 1);
    *data = (array_data){
        self->memory,
        {nulls > 0 ? buffers->valid : NULL, buffers->values, buffers->text, &data->text_size},
        (int64_t)buffers->text_size};
    *array = (struct ArrowArray){(int64_t)self->rows,
                                 (int64_t)nulls,
                                 .n_buffers = field->type == RX_ARROW_STRUCT   ? 1
                                              : field->type == RX_ARROW_STRING ? 3 + self->has_views
                                                                               : 2,
                                 .buffers = data->buffers,
                                 .children = (struct ArrowArray **)(data->children + count),
                                 .release = release_array,
                                 .private_data = data};
    for (uint32_t i = index + 1; (size_t)array->n_children < count; i++) {
        struct ArrowArray *child = &data->children[array->n_children];
        if (self->table->fields.items[i].parent != index)
            continue;
        if (!make_array(self, i, child)) {
            release_array(array);
            return false;
        }
        array->children[array->n_children++] = child;
    }
    return true;
}

static relex_status make_batch(batch_maker *self, const rx_pieces *pieces, struct ArrowArray *batch)
{
    for (uint32_t i = 0; pieces->rows > 0 && i < self->table->fields.count; i++) {
        const rx_arrow_field *field = &self->table->fields.items[i];
        if (field->type == RX_ARROW_STRUCT)
            continue;
        self->field_of_column[field->column] = i;
        self->fields[i].has_values = pieces->columns[field->column].has_values;
        self->fields[i].text_size = pieces->columns[field->column].text_size;
        if (self->fields[i].text_size > INT32_MAX)
            return RELEX_ERROR_LIMIT;
    }

    size_t size = lay_out(self, NULL);
    const bool is_large = size >= HUGE_PAGE;
    if (is_large)
        size += -size % HUGE_PAGE;
    void *memory = aligned_alloc(is_large ? HUGE_PAGE : ALIGNMENT, size);
    if (!memory)
        return RELEX_ERROR_MEMORY;
    if (is_large)
        (void)madvise(memory, size, MADV_HUGEPAGE);
    self->memory = memory;
    atomic_init(&self->memory->owners, 1);
    lay_out(self, memory);
    fill(self, &pieces->bytes);
    bool is_made = make_array(self, 0, batch);
    let_go(self->memory);
    return is_made ? RELEX_OK : RELEX_ERROR_MEMORY;
}

relex_status rx_arrow_make_batch(const rx_arrow_table *table, rx_pieces *pieces,
                                 struct ArrowArray *batch)
{
    batch_maker self = {table, table->flags & RELEX_ARROW_STRING_VIEWS, pieces->rows,
                        .fields = calloc(table->fields.count, sizeof *self.fields),
                        .field_of_column = calloc(table->column_count, sizeof(uint32_t))};
    relex_status status =
        self.fields && self.field_of_column ? make_batch(&self, pieces, batch) : RELEX_ERROR_MEMORY;
    free(self.fields);
    free(self.field_of_column);
    if (pieces->rows > 0)
        memset(pieces->columns, 0, table->column_count * sizeof *pieces->columns);
    pieces->rows = 0;
    rx_text_truncate(&pieces->bytes, 0);
    return status;
}
