/* Writes the rows of CSV and TSV; see writer.h. */
#ifndef RX_LOGS_WRITE_TABLE_LOOPS_H
#define RX_LOGS_WRITE_TABLE_LOOPS_H

#include "logs/write/csv.h"
#include "logs/write/plain.h"

RX_SIMD_INLINE rx_vector is_separator(rx_vector bytes)
{
    return (rx_vector)((bytes == rx_vector_load(rx_steps_of.comma)) |
                       (bytes == rx_vector_load(rx_steps_of.semicolon)));
}

RX_SIMD_INLINE rx_vector is_unusual_in_csv(rx_vector bytes)
{
    return rx_is_unusual(bytes) | is_separator(bytes);
}

/* For a text of up to RX_BLANK_ROOM bytes. */
RX_SIMD_INLINE bool has_separator(const char *text, size_t size)
{
    if (size <= RX_STEP)
        return (rx_bytes_passing(text, RX_STEP, is_separator) & ((UINT64_C(1) << size) - 1)) != 0;
    uint64_t found = rx_bytes_passing(text + size - RX_STEP, RX_STEP, is_separator);
    for (size_t at = 0; at < size - RX_STEP; at += RX_STEP)
        found |= rx_bytes_passing(text + at, RX_STEP, is_separator);
    return found != 0;
}

/* Whether a cell of plain ASCII could be a formula. */
static inline bool may_be_formula(const rx_value *cell)
{
    static const bool is_sign[256] = {['='] = 1, ['@'] = 1, ['+'] = 1, ['-'] = 1, [' '] = 1};
    return is_sign[(unsigned char)cell->text[0]] && (cell->size > 1 || cell->text[0] != '-');
}

/* Puts a cell of any size, and leaves `room` bytes after it. NULL if the text has failed. */
__attribute__((noinline)) static char *put_any_cell(rx_writer *self, rx_text *text, char *out,
                                                    const rx_value *cell, size_t room, bool is_csv)
{
    rx_text_commit(text, out);
    out = rx_text_reserve(text, room + RX_CSV_FRAME + RX_ESCAPE_GROWTH * (size_t)cell->size);
    if (!out || rx_value_is_null(*cell))
        return out;
    const char *readable_end = cell->text + cell->size + RX_VALUE_SLACK;
    if (is_csv)
        return rx_put_csv(out, cell->text, cell->size, readable_end, &self->guarded_cells);
    return rx_put_escaped_in_general(out, &(rx_escaper){.style = RX_ESCAPE_TSV}, cell->text,
                                     cell->size, readable_end);
}

/* Both return NULL for a cell that they cannot put, such as JSON, which may be null. */
RX_SIMD_INLINE char *put_usual_tsv(char *out, const rx_value cell)
{
    return cell.type != RX_JSON && rx_copy_plain(out, cell.text, cell.size) ? out + cell.size
                                                                            : NULL;
}

RX_SIMD_INLINE char *put_usual_csv(char *out, const rx_value cell)
{
    if (__builtin_expect(cell.type == RX_JSON || cell.size == 0 || may_be_formula(&cell), 0))
        return NULL;
    if (__builtin_expect(cell.size <= RX_STEP, 1)) {
        uint64_t unusual = rx_bytes_passing(cell.text, RX_STEP, is_unusual_in_csv);
        rx_copy_step(out, cell.text);
        if (__builtin_expect((unusual & ((UINT64_C(1) << cell.size) - 1)) == 0, 1))
            return out + cell.size;
    }
    if (rx_is_in_quotes(cell.text, cell.size)) {
        out = RX_PUT_LITERAL(out, "\"\"\"");
        return rx_copy_plain(out, cell.text + 1, cell.size - 2)
                   ? RX_PUT_LITERAL(out + cell.size - 2, "\"\"\"")
                   : NULL;
    }
    size_t quotes = cell.size <= RX_BLANK_ROOM && has_separator(cell.text, cell.size);
    *out = '"';
    if (!rx_copy_plain(out + quotes, cell.text, cell.size))
        return NULL;
    out += quotes + cell.size;
    *out = '"';
    return out + quotes;
}

RX_SIMD_INLINE void append_row(rx_writer *self, rx_text *text, const rx_record *row, bool is_csv)
{
    const size_t start = text->size;
    const size_t room = ((size_t)row->count + 1) * (RX_BLANK_ROOM + RX_CSV_FRAME);
    char *out = rx_text_reserve(text, room);
    if (!out)
        return;
    for (const rx_value *cell = row->values, *end = cell + row->count; cell < end; cell++) {
        if (cell->type == RX_ABSENT) {
            *out++ = is_csv ? ',' : '\t';
            continue;
        }
        char *after = is_csv ? put_usual_csv(out, *cell) : put_usual_tsv(out, *cell);
        if (__builtin_expect(!after, 0) &&
            !(after = put_any_cell(self, text, out, cell, room, is_csv)))
            return;
        *after = is_csv ? ',' : '\t';
        out = after + 1;
    }
    out--; /* The row's end takes the place of the last separator. */
    if (is_csv && out == text->data + start) /* Readers would pass over a blank line. */
        out = RX_PUT_LITERAL(out, "\"\"");
    rx_text_commit(text, is_csv ? RX_PUT_LITERAL(out, RX_CSV_ROW_END) : RX_PUT_LITERAL(out, "\n"));
}

RX_SIMD static void append_csv_rows(rx_writer *self, rx_text *text, const rx_record *rows,
                                    size_t count)
{
    for (size_t i = 0; i < count; i++)
        append_row(self, text, &rows[i], true);
}

RX_SIMD static void append_tsv_rows(rx_writer *self, rx_text *text, const rx_record *rows,
                                    size_t count)
{
    for (size_t i = 0; i < count; i++)
        append_row(self, text, &rows[i], false);
}

#endif
