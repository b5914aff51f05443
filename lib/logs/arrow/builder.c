#include "logs/arrow/builder.h"

#include "logs/arrow/pieces.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20, FIRST_BATCH_BYTES = 1 << 20, MOST_DOUBLINGS = 4 };

/* ---- Buffers ---- */

static size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

static rx_buffer *buffer_at(const rx_batch_builder *self, size_t index)
{
    return &self->fields[index / RX_BUFFER_KINDS].of[index % RX_BUFFER_KINDS];
}

/* Without the allocation, the buffers just grow by themselves. */
static void cut_buffers(rx_batch_builder *self)
{
    const size_t count = self->table->fields.count * RX_BUFFER_KINDS;
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += buffer_at(self, i)->expected_size;
    if (size < HUGE_PAGE || !(self->shared = aligned_alloc(HUGE_PAGE, round_up(size, HUGE_PAGE))))
        return;
    (void)madvise(self->shared, round_up(size, HUGE_PAGE), MADV_HUGEPAGE);
    char *at = self->shared;
    for (size_t i = 0; i < count; i++) {
        rx_buffer *buffer = buffer_at(self, i);
        buffer->data = at;
        at += buffer->capacity = buffer->expected_size;
    }
}

static bool move_buffer(rx_batch_builder *self, rx_buffer *buffer, size_t size)
{
    const size_t capacity =
        round_up((size < buffer->expected_size ? buffer->expected_size : 2 * size) + 1, ALIGNMENT);
    char *data = buffer->is_own ? realloc(buffer->data, capacity) : malloc(capacity);
    if (!data) {
        self->status = RELEX_ERROR_MEMORY;
        return false;
    }
    if (!buffer->is_own && buffer->size > 0)
        memcpy(data, buffer->data, buffer->size);
    *buffer = (rx_buffer){data, buffer->size, capacity, buffer->expected_size, true};
    return true;
}

/* Returns the new bytes at the end, or NULL after a failure. */
static inline char *extend(rx_batch_builder *self, rx_buffer *buffer, size_t more)
{
    if (more >= buffer->capacity - buffer->size && !move_buffer(self, buffer, buffer->size + more))
        return NULL;
    buffer->size += more;
    return buffer->data + buffer->size - more;
}

static bool fill_with_zeros(rx_batch_builder *self, rx_buffer *buffer, size_t size)
{
    const size_t more = size > buffer->size ? size - buffer->size : 0;
    char *start = extend(self, buffer, more);
    return start && memset(start, 0, more);
}

/* ---- Slices ---- */

/* It has a word to spare, for put_bits. */
static size_t size_of_bits(size_t rows)
{
    return (rows / 64 + 2) * sizeof(uint64_t);
}

static size_t size_of_values(const rx_batch_builder *self, rx_arrow_type type, size_t rows)
{
    if (type == RX_ARROW_STRING)
        return self->table->flags & RELEX_ARROW_STRING_VIEWS ? rows * sizeof(rx_string_view)
                                                             : (rows + 1) * sizeof(uint32_t);
    return type == RX_ARROW_STRUCT    ? 0
           : type == RX_ARROW_BOOLEAN ? size_of_bits(rows)
                                      : rows * sizeof(int64_t);
}

static const char *take(const char *at, void *value, size_t size)
{
    memcpy(value, at, size);
    return at + size;
}

static void put_bits(rx_batch_builder *self, rx_buffer *buffer, uint64_t bits)
{
    const size_t row = self->rows;
    if (!fill_with_zeros(self, buffer, size_of_bits(row)))
        return;
    uint64_t *words = (uint64_t *)buffer->data + row / 64;
    words[0] |= htole64(bits << row % 64);
    words[1] |= htole64(bits >> 1 >> (63 - row % 64));
}

/* Brings a field's values up to the batch's number of rows. */
static bool put_nulls(rx_batch_builder *self, rx_field_buffers *field, rx_arrow_type type)
{
    rx_buffer *values = &field->of[RX_VALUES];
    if (!fill_with_zeros(self, values, size_of_values(self, type, self->rows)))
        return false;
    if (type == RX_ARROW_STRING && !(self->table->flags & RELEX_ARROW_STRING_VIEWS))
        for (size_t row = field->rows; row < self->rows; row++)
            ((uint32_t *)values->data)[row + 1] = (uint32_t)field->of[RX_TEXT].size;
    return true;
}

static void put_offsets(char *out, const char *ends, size_t rows, uint32_t base)
{
    for (uint32_t *offset = (uint32_t *)out; rows > 0; rows--, offset++) {
        ends = take(ends, offset, sizeof *offset);
        *offset += base;
    }
}

static void put_views(char *out, const char *views, size_t rows, uint32_t base)
{
    typedef int32_t signed_view __attribute__((vector_size(sizeof(rx_string_view))));
    const signed_view shift = {0, 0, 0, (int32_t)base};
    for (; rows > 0; rows--) {
        signed_view view;
        views = take(views, &view, sizeof view);
        view += shift & (__builtin_shufflevector(view, view, 0, 0, 0, 0) > RX_LONGEST_SHORT_TEXT);
        __builtin_prefetch(out + RX_BLOCK_RECORDS * sizeof view, 1); /* for the next piece */
        out = rx_put_bytes(out, &view, sizeof view);
    }
}

static void put_strings(rx_batch_builder *self, rx_field_buffers *field, size_t rows,
                        const char *heads, size_t size)
{
    const size_t heads_size = rows * rx_string_head_size(self->table);
    const uint32_t base = (uint32_t)field->of[RX_TEXT].size;
    if (base + size - heads_size > INT32_MAX) {
        self->status = RELEX_ERROR_LIMIT;
        return;
    }
    char *out = extend(self, &field->of[RX_VALUES], heads_size);
    char *text = extend(self, &field->of[RX_TEXT], size - heads_size);
    if (!out || !text)
        return;
    (self->table->flags & RELEX_ARROW_STRING_VIEWS ? put_views : put_offsets)(out, heads, rows,
                                                                              base);
    memcpy(text, heads + heads_size, size - heads_size);
}

static void put_slice(rx_batch_builder *self, size_t rows, const rx_slice *slice, const char *at)
{
    rx_field_buffers *field = &self->fields[self->field_of_column[slice->column]];
    const rx_arrow_type type = self->table->types[slice->column];
    if ((field->rows < self->rows || field->rows == 0) && !put_nulls(self, field, type))
        return;
    field->rows = self->rows + rows;
    put_bits(self, &field->of[RX_VALID], slice->valid);
    if (type == RX_ARROW_STRING) {
        put_strings(self, field, rows, at, slice->size);
    } else if (type == RX_ARROW_BOOLEAN) {
        uint64_t truths;
        take(at, &truths, sizeof truths);
        put_bits(self, &field->of[RX_VALUES], truths);
    } else {
        char *out = extend(self, &field->of[RX_VALUES], slice->size);
        if (out)
            memcpy(out, at, slice->size);
    }
}

/* ---- Batches ---- */

static bool prepare(rx_batch_builder *self)
{
    const rx_arrow_table *table = self->table;
    if (self->status != RELEX_OK || self->fields)
        return self->status == RELEX_OK;
    self->fields = calloc(table->fields.count, sizeof *self->fields);
    self->field_of_column = calloc(table->column_count + 1, sizeof *self->field_of_column);
    if (!self->fields || !self->field_of_column) {
        self->status = RELEX_ERROR_MEMORY;
        return false;
    }
    for (uint32_t i = 0; i < table->fields.count; i++)
        if (table->fields.items[i].type != RX_ARROW_STRUCT)
            self->field_of_column[table->fields.items[i].column] = i;
    return true;
}

bool rx_batch_builder_is_full(const rx_batch_builder *self)
{
    return self->size >= (size_t)FIRST_BATCH_BYTES << self->doublings;
}

/* Returns the size of the pieces that it has taken before the batch was full. */
static size_t put_pieces(rx_batch_builder *self, const char *pieces, size_t size)
{
    const char *at = pieces;
    while (at < pieces + size && !rx_batch_builder_is_full(self) && prepare(self)) {
        const char *start = at;
        if (self->rows == 0)
            cut_buffers(self);
        rx_piece piece;
        at = take(at, &piece, sizeof piece);
        for (uint32_t i = 0; i < self->table->column_count; i++) {
            rx_slice slice;
            at = take(at, &slice, sizeof slice);
            if (slice.valid != 0)
                put_slice(self, piece.rows, &slice, at);
            at += slice.size;
        }
        self->rows += piece.rows;
        self->unfit_values += piece.unfit_values;
        self->size += (size_t)(at - start);
    }
    return (size_t)(at - pieces);
}

bool rx_batch_builder_add(rx_batch_builder *self, const char *pieces, size_t size)
{
    const size_t taken = put_pieces(self, pieces, size);
    rx_text_append(&self->waiting, pieces + taken, size - taken);
    if (self->waiting.failed)
        self->status = RELEX_ERROR_MEMORY;
    return self->status == RELEX_OK;
}

void rx_batch_builder_resume(rx_batch_builder *self)
{
    self->waiting_start += put_pieces(self, rx_text_string(&self->waiting) + self->waiting_start,
                                      self->waiting.size - self->waiting_start);
    if (self->waiting_start == self->waiting.size)
        rx_text_truncate(&self->waiting, self->waiting_start = 0);
}

bool rx_batch_builder_complete(rx_batch_builder *self)
{
    const rx_arrow_table *table = self->table;
    const size_t bits_size = size_of_bits(self->rows);
    for (size_t i = 0; i < table->fields.count && prepare(self); i++) {
        rx_field_buffers *field = &self->fields[i];
        const rx_arrow_type type = table->fields.items[i].type;
        fill_with_zeros(self, &field->of[RX_VALID], bits_size);
        if (field->rows > 0)
            put_nulls(self, field, type);
        else
            fill_with_zeros(self, &self->fields->of[RX_VALUES],
                            size_of_values(self, type, self->rows));
    }
    /* A struct is null where all its members are. */
    for (size_t i = table->fields.count; self->status == RELEX_OK && i-- > 1;) {
        uint64_t *outer = (uint64_t *)self->fields[table->fields.items[i].parent].of[RX_VALID].data;
        const uint64_t *inner = (const uint64_t *)self->fields[i].of[RX_VALID].data;
        for (size_t word = 0; word < bits_size / sizeof *inner; word++)
            outer[word] |= inner[word];
    }
    return self->status == RELEX_OK;
}

void rx_batch_builder_restart(rx_batch_builder *self)
{
    const bool doubles = rx_batch_builder_is_full(self) && self->doublings < MOST_DOUBLINGS;
    self->doublings += doubles;
    for (size_t i = 0; i < self->table->fields.count * RX_BUFFER_KINDS; i++) {
        const size_t size = buffer_at(self, i)->size << doubles;
        const size_t spare = size / (i % RX_BUFFER_KINDS == RX_TEXT ? 12 : 24) + 1024;
        *buffer_at(self, i) =
            (rx_buffer){.expected_size = size > 0 ? round_up(size + spare, ALIGNMENT) : 0};
        self->fields[i / RX_BUFFER_KINDS].rows = 0;
    }
    self->shared = NULL;
    self->rows = self->size = 0;
}

void rx_batch_builder_free(rx_batch_builder *self)
{
    for (size_t i = 0; self->fields && i < self->table->fields.count * RX_BUFFER_KINDS; i++)
        if (buffer_at(self, i)->is_own)
            free(buffer_at(self, i)->data);
    rx_text_free(&self->waiting);
    free(self->shared);
    free(self->fields);
    free(self->field_of_column);
}
