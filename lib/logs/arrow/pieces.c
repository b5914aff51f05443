#include "logs/arrow/pieces.h"

#include "logs/write/keys.h"

#include <unistr.h>

/* One block on its way into a piece. */
typedef struct piece_writer {
    const rx_arrow_table *table;
    rx_worker *worker;
    rx_text *out;
    size_t rows;
    uint32_t unfit_values;
    const rx_value *cells[RX_BLOCK_CAPACITY]; /* each row's */
    rx_text *unfit; /* NULL, or for each row the start of a JSON object of its unfit values */
} piece_writer;

/* ---- Values ---- */

/* The text has been checked, and is spelled as in JSON. */
static inline int64_t int_of(rx_value cell)
{
    uint64_t word;
    memcpy(&word, cell.text, sizeof word);
    if (cell.size > sizeof word || *cell.text == '-' || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__) {
        int64_t number = 0;
        relex_parse_int(cell.text, cell.size, 10, &number);
        return number;
    }
    /* Up to eight digits take no branch: neighbours join into pairs, then fours, then all. */
    word = (word << (64 - 8 * cell.size)) & UINT64_C(0x0F0F0F0F0F0F0F0F);
    word = (word * 10 + (word >> 8)) & UINT64_C(0x00FF00FF00FF00FF);
    word = (word * 100 + (word >> 16)) & UINT64_C(0x0000FFFF0000FFFF);
    return (int64_t)(uint32_t)(word * 10000 + (word >> 32));
}

static inline bool read_double(rx_value cell, int64_t *bits)
{
    const int64_t exact = INT64_C(1) << 53; /* A double has all whole numbers up to this. */
    double number = 0;
    if (cell.type == RX_INT) {
        int64_t whole = int_of(cell);
        if (whole > exact || whole < -exact)
            return false;
        number = (double)whole;
    } else if (cell.type != RX_FLOAT ||
               relex_parse_float(cell.text, cell.size, &number) != RELEX_OK) {
        return false;
    }
    memcpy(bits, &number, sizeof number);
    return true;
}

static inline bool read_time(const piece_writer *self, rx_value cell, int64_t *nanoseconds)
{
    rx_instant instant;
    return rx_read_time(&self->worker->times.reader, &self->table->time_rules, NULL, cell.text,
                        cell.size, &instant) == RX_TIME_IS_CLEAR &&
           !__builtin_mul_overflow(instant.seconds, 1000000000, nanoseconds) &&
           (instant.fraction_size == 0 ||
            !__builtin_add_overflow(*nanoseconds, rx_instant_nanoseconds(&instant), nanoseconds));
}

/* False if the value does not fit. */
__attribute__((always_inline)) static inline bool
read_value(const piece_writer *self, rx_arrow_type type, rx_value cell, int64_t *bits)
{
    switch (type) {
    case RX_ARROW_INT: *bits = cell.type == RX_INT ? int_of(cell) : 0; return cell.type == RX_INT;
    case RX_ARROW_DOUBLE: return read_double(cell, bits);
    case RX_ARROW_TIME: return cell.type != RX_ABSENT && read_time(self, cell, bits);
    default:
        *bits = *cell.text == 't';
        return (cell.type == RX_BOOLEAN || cell.type == RX_JSON) && (*bits || *cell.text == 'f');
    }
}

static void keep_unfit(piece_writer *self, size_t row, uint32_t column, rx_value cell)
{
    rx_worker *worker = self->worker;
    const size_t size = self->rows * sizeof *self->unfit;
    if (!self->unfit && (self->unfit = rx_block_alloc(&worker->block, size)))
        memset(self->unfit, 0, size);
    if (!self->unfit)
        return;
    rx_text *object = &self->unfit[row];
    rx_text_append_string(object, object->size == 0 ? "{" : ",");
    rx_text_append_json_key(object, worker->cells.columns->list.items[column].title, false);
    worker->writer.loops->append_json_value(&worker->writer, object, &cell);
    self->unfit_values++;
}

/* ---- Slices ---- */

/* Completes a slice that begins at the offset `start`, and reaches to the end of the output. */
static void end_slice(rx_text *out, size_t start, uint32_t column, uint64_t valid)
{
    if (out->failed)
        return;
    if (valid == 0)
        out->size = start + sizeof(rx_slice);
    rx_slice slice = {valid, out->size - start - sizeof slice, column};
    memcpy(out->data + start, &slice, sizeof slice);
}

__attribute__((always_inline)) static inline void append_values(piece_writer *self, uint32_t column,
                                                                rx_arrow_type type)
{
    const size_t start = self->out->size, rows = self->rows;
    char *at = rx_text_reserve(self->out, sizeof(rx_slice) + rows * sizeof(int64_t));
    if (!at)
        return;
    at += sizeof(rx_slice);
    uint64_t valid = 0, truths = 0;
    for (size_t row = 0; row < rows; row++) {
        const rx_value cell = self->cells[row][column];
        int64_t bits = 0;
        if (read_value(self, type, cell, &bits))
            valid |= UINT64_C(1) << row;
        else if (cell.type != RX_ABSENT && !rx_value_is_null(cell))
            keep_unfit(self, row, column, cell);
        if (type == RX_ARROW_BOOLEAN)
            truths |= (uint64_t)bits << row;
        else
            at = rx_put_bytes(at, &bits, sizeof bits);
    }
    if (type == RX_ARROW_BOOLEAN)
        at = rx_put_bytes(at, &truths, sizeof truths);
    rx_text_commit(self->out, at);
    end_slice(self->out, start, column, valid);
}

/* It overwrites a vector after the text. */
static bool is_ascii(char *text, size_t size)
{
    rx_vector all = {0};
    memset(text + size, 0, RX_VECTOR_BYTES);
    for (size_t at = 0; at < size; at += RX_VECTOR_BYTES)
        all |= rx_vector_load(text + at);
    return rx_vector_bits(rx_vector_in_range(all, 0x80, 0xFF)) == 0;
}

/* The two forms are blended by masks, since a branch between them is hard to predict. */
static inline rx_string_view view_of(rx_value value, uint32_t offset)
{
    static const uint8_t ones[2 * sizeof(rx_string_view)] = {255, 255, 255, 255, 255, 255,
                                                             255, 255, 255, 255, 255, 255};
    const uint32_t if_long = -(uint32_t)(value.size > RX_LONGEST_SHORT_TEXT);
    const uint32_t kept = (value.size & ~if_long) | (sizeof(uint32_t) & if_long);
    rx_string_view text, mask;
    memcpy(&text, value.text, sizeof text);
    memcpy(&mask, ones + RX_LONGEST_SHORT_TEXT - kept, sizeof mask);
    return __builtin_shufflevector(text & mask, (rx_string_view){0}, 4, 0, 1, 2) |
           (rx_string_view){value.size, 0, 0, offset & if_long};
}

/* Appends a slice of strings as they are. Returns whether all are ASCII. */
__attribute__((always_inline)) static inline bool append_plain(piece_writer *self, uint32_t column,
                                                               const rx_value *const *cells,
                                                               uint32_t cell, size_t text_size,
                                                               bool as_views)
{
    enum { STEP = 32 };
    rx_text *out = self->out;
    const size_t start = out->size, rows = self->rows;
    const size_t heads_size = rows * (as_views ? sizeof(rx_string_view) : sizeof(uint32_t));
    char *head = rx_text_reserve(out, sizeof(rx_slice) + heads_size + text_size);
    if (!head)
        return true;
    head += sizeof(rx_slice);
    char *const text = head + heads_size;
    self->worker->block.failed |= text_size > UINT32_MAX;
    uint64_t valid = 0;
    uint32_t size = 0;
    rx_string_view short_texts = {0};
    /* Values and the output both have slack, so whole steps are copied. */
    for (size_t row = 0; row < rows; row++) {
        const rx_value value = cells[row][cell];
        valid |= (uint64_t)(value.type != RX_ABSENT) << row;
        memcpy(text + size, value.text, STEP);
        for (size_t at = STEP; at < value.size; at += 2 * (size_t)STEP)
            memcpy(text + size + at, value.text + at, 2 * (size_t)STEP);
        if (as_views) {
            const rx_string_view view = view_of(value, size);
            const uint32_t if_long = -(uint32_t)(value.size > RX_LONGEST_SHORT_TEXT);
            short_texts |= view & (rx_string_view){0, ~0U, ~0U, ~if_long};
            size += value.size & if_long;
            head = rx_put_bytes(head, &view, sizeof view);
        } else {
            size += value.size;
            head = rx_put_bytes(head, &size, sizeof size);
        }
    }
    const bool are_long_ascii = is_ascii(text, size);
    rx_text_commit(out, text + size);
    end_slice(out, start, column, valid);
    return are_long_ascii && ((short_texts[1] | short_texts[2] | short_texts[3]) & 0x80808080) == 0;
}

/* The slow path of append_strings: makes valid UTF-8, and leaves out JSON's nulls. */
static void append_mended(piece_writer *self, uint32_t column, const rx_value *const *cells,
                          uint32_t cell)
{
    rx_worker *worker = self->worker;
    rx_value values[RX_BLOCK_CAPACITY];
    const rx_value *mended[RX_BLOCK_CAPACITY];
    rx_text copy = {0};
    size_t text_size = 0;
    for (size_t row = 0; row < self->rows; row++) {
        rx_value value = rx_value_is_null(cells[row][cell]) ? rx_absent_value() : cells[row][cell];
        if (u8_check((const uint8_t *)value.text, value.size)) {
            rx_text_truncate(&copy, 0);
            worker->writer.json.replaced += rx_text_append_utf8(&copy, value.text, value.size);
            value = rx_block_copy(&worker->block, copy.data, copy.size, RX_STRING);
        }
        text_size += value.size;
        values[row] = value;
        mended[row] = &values[row];
    }
    worker->block.failed |= copy.failed;
    rx_text_free(&copy);
    append_plain(self, column, mended, 0, text_size, self->table->flags & RELEX_ARROW_STRING_VIEWS);
}

static void append_strings(piece_writer *self, uint32_t column, const rx_value *const *cells,
                           uint32_t cell)
{
    const size_t start = self->out->size;
    size_t size = 0;
    uint32_t types = 0; /* Joined by OR, they can only tell that a type is not there. */
#pragma GCC unroll 4
    for (size_t row = 0; row < self->rows; row++) {
        size += cells[row][cell].size;
        types |= cells[row][cell].type;
    }
    if (types == RX_ABSENT) {
        rx_text_append(self->out, &(rx_slice){.column = column}, sizeof(rx_slice));
    } else if ((types & RX_JSON) == RX_JSON ||
               !(self->table->flags & RELEX_ARROW_STRING_VIEWS
                     ? append_plain(self, column, cells, cell, size, true)
                     : append_plain(self, column, cells, cell, size, false))) {
        rx_text_truncate(self->out, start);
        append_mended(self, column, cells, cell);
    }
}

/* Joins each row's unfit values with the fields that have no column. */
static void append_other(piece_writer *self)
{
    const uint32_t column = self->table->other;
    const bool has_fields = column < self->worker->cells.columns->list.count;
    const rx_value absent = rx_absent_value();
    rx_value values[RX_BLOCK_CAPACITY];
    const rx_value *cells[RX_BLOCK_CAPACITY];
    for (size_t row = 0; row < self->rows; row++) {
        rx_value *value = &values[row];
        *value = has_fields ? self->cells[row][column] : absent;
        cells[row] = value;
        rx_text *object = self->unfit ? &self->unfit[row] : NULL;
        if (!object || (object->size == 0 && !object->failed))
            continue;
        rx_text_append_string(object, value->size > 0 ? "," : "}");
        if (value->size > 0)
            rx_text_append(object, value->text + 1, value->size - 1);
        self->worker->block.failed |= object->failed;
        *value = rx_block_copy(&self->worker->block, object->data, object->size, RX_JSON);
        rx_text_free(object);
    }
    append_strings(self, column, cells, 0);
}

void rx_arrow_append_piece(void *context, rx_worker *worker, rx_text *out)
{
    const rx_arrow_table *table = context;
    piece_writer self = {table, worker, out, .rows = worker->block.count};
    if (self.rows == 0)
        return;
    for (size_t row = 0; row < self.rows; row++)
        self.cells[row] = worker->block.records[row].values;
    const size_t start = out->size;
    rx_text_append(out, &(rx_piece){0}, sizeof(rx_piece));
    for (uint32_t i = 0; i < table->column_count; i++) {
        /* Each call has a constant type, so each becomes a loop of its own. */
        switch (table->types[i]) {
        case RX_ARROW_INT: append_values(&self, i, RX_ARROW_INT); break;
        case RX_ARROW_DOUBLE: append_values(&self, i, RX_ARROW_DOUBLE); break;
        case RX_ARROW_BOOLEAN: append_values(&self, i, RX_ARROW_BOOLEAN); break;
        case RX_ARROW_TIME: append_values(&self, i, RX_ARROW_TIME); break;
        default:
            if (i != table->other)
                append_strings(&self, i, self.cells, i);
        }
    }
    if (table->other != RELEX_NOT_FOUND)
        append_other(&self);
    if (!out->failed)
        memcpy(out->data + start, &(rx_piece){(uint32_t)self.rows, self.unfit_values},
               sizeof(rx_piece));
}
