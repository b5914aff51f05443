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
#pragma GCC unroll 4
    for (size_t at = 0; at < size; at += RX_VECTOR_BYTES)
        all |= rx_vector_load(text + at);
    return rx_vector_bits(rx_vector_in_range(all, 0x80, 0xFF)) == 0;
}

/* The two forms are blended by masks, since a branch between them is hard to predict. */
static inline rx_string_view view_of(rx_value value, uint32_t if_long, uint32_t offset)
{
    static const uint8_t ones[2 * sizeof(rx_string_view)] = {255, 255, 255, 255, 255, 255,
                                                             255, 255, 255, 255, 255, 255};
    const uint32_t kept = (value.size & ~if_long) | (sizeof(uint32_t) & if_long);
    rx_string_view text, mask;
    memcpy(&text, value.text, sizeof text);
    memcpy(&mask, ones + RX_LONGEST_SHORT_TEXT - kept, sizeof mask);
    return __builtin_shufflevector(text & mask, (rx_string_view){0}, 4, 0, 1, 2) |
           (rx_string_view){value.size, 0, 0, offset & if_long};
}

/* The cells of one column: each is at the same place in its row. */
typedef struct string_cells {
    const rx_value *const *rows;
    uint32_t place;
    uint32_t longest;
    uint32_t types; /* Joined by OR, they can only tell that a type is not there. */
    uint64_t valid;
    size_t size;
} string_cells;

static inline string_cells survey(const rx_value *const *rows, size_t count, uint32_t place)
{
    string_cells cells = {rows, .place = place};
    while (count-- > 0) {
        const rx_value *value = &rows[count][place];
        cells.longest = RX_MAX(cells.longest, value->size);
        cells.types |= value->type;
        cells.valid = 2 * cells.valid + (value->type != RX_ABSENT);
        cells.size += value->size;
    }
    return cells;
}

/* Returns whether all the strings are ASCII. Values and the output both have slack, so text is
 * copied in whole steps, of which most values need one. A step of 0 is for views of short texts. */
__attribute__((always_inline)) static inline bool
append_in_steps(piece_writer *self, uint32_t column, string_cells cells, bool as_views, size_t step)
{
    rx_text *out = self->out;
    const size_t start = out->size, rows = self->rows;
    const size_t heads_size = rows * (as_views ? sizeof(rx_string_view) : sizeof(uint32_t));
    char *head = rx_text_reserve(out, sizeof(rx_slice) + heads_size + cells.size);
    if (!head)
        return true;
    head += sizeof(rx_slice);
    char *const text = head + heads_size;
    uint32_t size = 0;
    rx_string_view short_texts = {0};
    for (size_t row = 0; row < rows; row++) {
        const rx_value value = cells.rows[row][cells.place];
        memcpy(text + size, value.text, step);
        for (size_t at = step; step == RX_VALUE_SLACK && at < value.size; at += step)
            memcpy(text + size + at, value.text + at, step);
        if (as_views) {
            const uint32_t if_long = -(uint32_t)(step > 0 && value.size > RX_LONGEST_SHORT_TEXT);
            const rx_string_view view = view_of(value, if_long, size);
            short_texts |= view_of(value, if_long, 0);
            size += value.size & if_long;
            head = rx_put_bytes(head, &view, sizeof view);
        } else {
            size += value.size;
            head = rx_put_bytes(head, &size, sizeof size);
        }
    }
    const bool are_long_ascii = is_ascii(text, size);
    rx_text_commit(out, text + size);
    end_slice(out, start, column, cells.valid);
    return are_long_ascii && ((short_texts[1] | short_texts[2] | short_texts[3]) & 0x80808080) == 0;
}

/* Appends a slice of strings as they are, and returns whether all are ASCII. */
static bool append_plain(piece_writer *self, uint32_t column, const string_cells *cells)
{
    enum { SMALL_STEP = 32, LARGE_STEP = RX_VALUE_SLACK };
    self->worker->block.failed |= cells->size > UINT32_MAX;
    if (!(self->table->flags & RELEX_ARROW_STRING_VIEWS))
        return cells->longest <= SMALL_STEP
                   ? append_in_steps(self, column, *cells, false, SMALL_STEP)
                   : append_in_steps(self, column, *cells, false, LARGE_STEP);
    if (cells->longest <= RX_LONGEST_SHORT_TEXT)
        return append_in_steps(self, column, *cells, true, 0);
    return cells->longest <= SMALL_STEP ? append_in_steps(self, column, *cells, true, SMALL_STEP)
                                        : append_in_steps(self, column, *cells, true, LARGE_STEP);
}

/* The slow path of append_strings: makes valid UTF-8, and leaves out JSON's nulls. */
static void append_mended(piece_writer *self, uint32_t column, const string_cells *cells)
{
    rx_worker *worker = self->worker;
    rx_value values[RX_BLOCK_CAPACITY];
    const rx_value *rows[RX_BLOCK_CAPACITY];
    rx_text copy = {0};
    for (size_t row = 0; row < self->rows; row++) {
        rx_value value = cells->rows[row][cells->place];
        if (rx_value_is_null(value)) {
            value = rx_absent_value();
        } else if (u8_check((const uint8_t *)value.text, value.size)) {
            rx_text_truncate(&copy, 0);
            worker->writer.json.replaced += rx_text_append_utf8(&copy, value.text, value.size);
            value = rx_block_copy(&worker->block, copy.data, copy.size, RX_STRING);
        }
        values[row] = value;
        rows[row] = &values[row];
    }
    worker->block.failed |= copy.failed;
    rx_text_free(&copy);
    const string_cells mended = survey(rows, self->rows, 0);
    append_plain(self, column, &mended);
}

static void append_nulls(piece_writer *self, uint32_t column)
{
    rx_text_append(self->out, &(rx_slice){.column = column}, sizeof(rx_slice));
}

static void append_strings(piece_writer *self, uint32_t column, const rx_value *const *rows,
                           uint32_t place)
{
    const size_t start = self->out->size;
    const string_cells cells = survey(rows, self->rows, place);
    if (cells.valid == 0) {
        append_nulls(self, column);
    } else if ((cells.types & RX_JSON) == RX_JSON || !append_plain(self, column, &cells)) {
        rx_text_truncate(self->out, start);
        append_mended(self, column, &cells);
    }
}

/* Joins each row's unfit values with the fields that have no column. */
static void append_other(piece_writer *self)
{
    const uint32_t column = self->table->other;
    const bool has_fields = column < self->worker->cells.columns->list.count;
    if (!has_fields && !self->unfit) {
        append_nulls(self, column);
        return;
    }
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
