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

/* ---- Buffers ---- */

typedef struct string_view {
    uint32_t size;
    union {
        char text[12]; /* all of a short one, and then zeros */
        struct {
            char prefix[4];
            uint32_t buffer, offset;
        };
    };
} string_view;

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

static const char *take(const char *at, void *value, size_t size)
{
    memcpy(value, at, size);
    return at + size;
}

static void measure(batch_maker *self, const rx_text *pieces, uint64_t *unfit_values)
{
    for (const char *at = rx_text_string(pieces), *end = at + pieces->size; at < end;) {
        rx_piece piece;
        at = take(at, &piece, sizeof piece);
        self->rows += piece.rows;
        *unfit_values += piece.unfit_values;
        for (uint32_t i = 0; i < self->table->column_count; i++) {
            rx_slice slice;
            at = take(at, &slice, sizeof slice);
            at += slice.size;
            field_buffers *field = &self->fields[self->field_of_column[slice.column]];
            field->has_values |= slice.valid != 0;
            if (self->table->types[slice.column] == RX_ARROW_STRING && slice.valid != 0)
                field->text_size += slice.size - piece.rows * sizeof(uint32_t);
        }
    }
}

static size_t size_of_values(const batch_maker *self, rx_arrow_type type)
{
    switch (type) {
    case RX_ARROW_STRUCT: return 0;
    case RX_ARROW_BOOLEAN: return words_for(self->rows) * sizeof(uint64_t);
    case RX_ARROW_STRING:
        return (self->rows + 1) * (self->has_views ? sizeof(string_view) : sizeof(int32_t));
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

static void put_offsets(field_buffers *field, size_t first, size_t rows, const uint32_t *ends)
{
    uint32_t *offsets = (uint32_t *)field->values + first;
    const uint32_t base = offsets[0] = (uint32_t)field->text_size;
    for (size_t row = 0; row < rows; row++)
        offsets[row + 1] = base + ends[row];
}

/* The two forms of a view are blended by masks, since a branch between them is hard to predict. */
static void put_views(field_buffers *field, size_t first, size_t rows, const uint32_t *ends,
                      const char *text)
{
    typedef uint32_t words __attribute__((vector_size(sizeof(string_view))));
    enum { LONGEST_INLINE = sizeof(string_view) - sizeof(uint32_t) };
    static const uint8_t ones[2 * sizeof(string_view)] = {255, 255, 255, 255, 255, 255, 255, 255,
                                                          255, 255, 255, 255, 255, 255, 255, 255};
    string_view *views = (string_view *)field->values + first;
    const uint32_t base = (uint32_t)field->text_size;
    for (uint32_t row = 0, start = 0; row < rows; start = ends[row++]) {
        const uint32_t size = ends[row] - start, if_long = -(uint32_t)(size > LONGEST_INLINE);
        const uint32_t kept = (size & ~if_long) | (sizeof views->prefix & if_long);
        words view, mask;
        memcpy(&view, text + start - sizeof size, sizeof view);
        memcpy(&mask, ones + LONGEST_INLINE - kept, sizeof mask);
        view = (view & mask & (words){0, ~0U, ~0U, ~0U}) |
               (words){size, 0, 0, (base + start) & if_long};
        memcpy(&views[row], &view, sizeof view);
    }
}

static void put_slice(batch_maker *self, size_t first, size_t rows, const rx_slice *slice,
                      const char *at)
{
    static const uint64_t nulls[RX_BLOCK_CAPACITY];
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
        uint32_t ends[RX_BLOCK_CAPACITY];
        at = take(at, ends, rows * sizeof *ends);
        if (self->has_views)
            put_views(field, first, rows, ends, at);
        else
            put_offsets(field, first, rows, ends);
        memcpy(field->text + field->text_size, at, ends[rows - 1]);
        field->text_size += ends[rows - 1];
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
    for (size_t word = 0; index > 0 && word < words_for(self->rows); word++)
        nulls -= (size_t)__builtin_popcountll(buffers->valid[word]);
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

static relex_status make_batch(batch_maker *self, const rx_text *pieces, struct ArrowArray *batch,
                               uint64_t *unfit_values)
{
    const rx_arrow_table *table = self->table;
    for (uint32_t i = 0; i < table->fields.count; i++)
        if (table->fields.items[i].type != RX_ARROW_STRUCT)
            self->field_of_column[table->fields.items[i].column] = i;
    measure(self, pieces, unfit_values);
    for (uint32_t i = 0; i < table->fields.count; i++)
        if (self->fields[i].text_size > INT32_MAX)
            return RELEX_ERROR_LIMIT;

    const size_t size = lay_out(self, NULL);
    void *memory = NULL;
    if (posix_memalign(&memory, size < HUGE_PAGE ? ALIGNMENT : HUGE_PAGE, size) != 0)
        return RELEX_ERROR_MEMORY;
    if (size >= HUGE_PAGE)
        (void)madvise(memory, size, MADV_HUGEPAGE);
    self->memory = memory;
    atomic_init(&self->memory->owners, 1);
    lay_out(self, memory);
    fill(self, pieces);
    bool is_made = make_array(self, 0, batch);
    let_go(self->memory);
    return is_made ? RELEX_OK : RELEX_ERROR_MEMORY;
}

relex_status rx_arrow_make_batch(const rx_arrow_table *table, const rx_text *pieces,
                                 struct ArrowArray *batch, uint64_t *unfit_values)
{
    batch_maker self = {table, table->flags & RELEX_ARROW_STRING_VIEWS,
                        .fields = calloc(table->fields.count, sizeof *self.fields),
                        .field_of_column = calloc(table->column_count, sizeof(uint32_t))};
    relex_status status = self.fields && self.field_of_column
                              ? make_batch(&self, pieces, batch, unfit_values)
                              : RELEX_ERROR_MEMORY;
    free(self.fields);
    free(self.field_of_column);
    return status;
}
