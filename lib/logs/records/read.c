#include "logs/records/read.h"

#include "logs/records/types.h"
#include "support/ascii.h"
#include "support/decimal.h"
#include "support/unicode.h"

/* A longer run of unmatched text comes in pieces. */
enum { LONG_RUN = 1 << 20 };

static bool fail(rx_block *block)
{
    block->failed = true;
    return false;
}

static inline void check_types(rx_block *block, const rx_layout *layout, rx_value *values)
{
    for (uint32_t i = 0; i < layout->typed_count; i++)
        rx_check_type(block, &values[layout->typed[i]]);
}

static size_t size_without_line_end(const char *text, size_t size)
{
    while (size > 0 && (text[size - 1] == '\n' || text[size - 1] == '\r'))
        size--;
    return size;
}

/* ---- Lists of fields ---- */

/* Text within `whole` has its slack and its lifetime. Any other was decoded, and is copied. */
static inline const char *keep(rx_block *block, rx_value whole, const char *text, size_t size)
{
    bool is_within = (uintptr_t)text - (uintptr_t)whole.text < whole.size;
    return is_within ? text : rx_block_copy(block, text, size, RX_STRING).text;
}

bool rx_record_of_list(rx_block *block, rx_layout *layout, rx_value text, const relex_field *list,
                       size_t count, rx_record *record)
{
    bool is_open = layout->has_open_names;
    size_t width = is_open ? count : layout->count;
    rx_value *values = rx_block_alloc(block, width * sizeof *values);
    rx_name *names = is_open ? rx_block_alloc(block, width * sizeof *names) : NULL;
    if (block->failed)
        return false;
    for (size_t i = 0; !is_open && i < width; i++)
        values[i] = (rx_value){{text.text}, 0, RX_ABSENT};
    for (size_t i = 0; i < count; i++) {
        const relex_field *field = &list[i];
        rx_value *value = &values[is_open ? i : field->capture];
        *value = (rx_value){
            {keep(block, text, field->text, field->size)}, (uint32_t)field->size, RX_STRING};
        if (is_open)
            names[i] =
                (rx_name){keep(block, text, field->name, field->name_size), field->name_size};
        if (field->type != RELEX_FIELD_STRING && !block->failed) {
            value->type = rx_type_of_field(field->type);
            rx_check_type(block, value);
        }
    }
    *record = (rx_record){layout,    values,    is_open ? names : layout->names,
                          text.text, text.size, .count = (uint32_t)width};
    return !block->failed;
}

/* ---- Unmatched text ---- */

static void explain(rx_block *block, const relex_scanner *scanner, rx_value *values)
{
    relex_mismatch mismatch = {0};
    if (relex_scanner_explain(scanner, values[0].text, values[0].size, &mismatch, NULL) != RELEX_OK)
        fail(block);
    const char *closest = relex_scanner_rule(scanner, mismatch.rule)->kind_name;
    char digits[2 * RX_MAX_DECIMAL_DIGITS];
    size_t digit_count = (size_t)(rx_put_decimal(digits, mismatch.offset) - digits);
    values[1] = rx_block_copy(block, closest, strlen(closest), RX_STRING);
    values[2] = rx_block_copy(block, digits, digit_count, RX_INT);
    values[3] = rx_block_copy(block, mismatch.part, strlen(mismatch.part), RX_STRING);
}

bool rx_unmatched_record(rx_block *block, rx_layout_set *layouts, rx_value text, rx_record *record)
{
    rx_layout *layout = rx_layout_of(layouts, 0);
    rx_value *values = layout ? rx_block_alloc(block, layout->count * sizeof *values) : NULL;
    if (!values)
        return fail(block);
    values[0] = (rx_value){{text.text}, text.size, RX_STRING};
    if (layout->count > 1)
        explain(block, layout->scanner, values);
    *record =
        (rx_record){layout, values, layout->names, text.text, text.size, .count = layout->count};
    return !block->failed;
}

static void add_to_sample(rx_record_source *self, const char *text, size_t size)
{
    size = RX_MIN(size, self->sample_room);
    rx_text_append(&self->sample, text, size);
    self->sample_room -= size;
}

/* Counts the unmatched record that has been made just past the block's last, and adds it. */
static void add_unmatched(rx_record_source *self)
{
    rx_block *block = self->block;
    const rx_record *record = &block->records[block->count];
    if (self->drops_unmatched)
        return;
    block->count++;
    block->counts[RELEX_COUNT_UNMATCHED] += !record->is_continued;
    block->counts[RELEX_COUNT_UNMATCHED_BYTES] += record->values[0].size;
    if (self->sample_room > 0) {
        add_to_sample(self, record->text, record->values[0].size);
        add_to_sample(self, "\n", !record->is_continued);
    }
}

/* Adds a token that is unmatched as a whole. Its line end, if it has one, is no part of its text.
 */
static void reject(rx_record_source *self, rx_layout_set *layouts, rx_value token)
{
    rx_record *record = &self->block->records[self->block->count];
    rx_value text = token;
    if (!layouts->of_patterns || (text.size > 0 && text.text[text.size - 1] == '\n'))
        text.size = (uint32_t)size_without_line_end(text.text, text.size);
    if (rx_unmatched_record(self->block, layouts, text, record)) {
        record->size = token.size;
        add_unmatched(self);
    }
}

static void add_piece_of_run(rx_record_source *self, rx_layout_set *layouts, rx_run *run,
                             size_t size, bool is_last)
{
    rx_block *block = self->block;
    rx_record *record = &block->records[block->count];
    rx_text *held = &run->held;
    if (rx_unmatched_record(block, layouts, rx_block_copy(block, held->data, size, RX_STRING),
                            record)) {
        record->continues = run->is_open;
        record->is_continued = !is_last;
        add_unmatched(self);
    }
    run->is_open = !is_last;
    memmove(held->data, held->data + size, held->size - size);
    rx_text_truncate(held, held->size - size);
}

void rx_end_run(rx_record_source *self, rx_layout_set *layouts, rx_run *run)
{
    if (run->held.size > 0 || run->is_open)
        add_piece_of_run(self, layouts, run, run->held.size, true);
}

static void extend_run(rx_record_source *self, const rx_rows *rows, size_t row, rx_run *run)
{
    const char *text = rows->text + rows->starts[row];
    size_t size = rows->ends[row] - rows->starts[row];
    uint64_t offset = relex_batch_offset(rows->batch) + rows->starts[row];
    if (offset != run->end) /* A dropped token lay between. */
        rx_end_run(self, rows->layouts, run);
    rx_text_append(&run->held, text, size);
    run->end = offset + size;
    if (run->held.failed)
        fail(self->block);
    else if (size > 0 && text[size - 1] == '\n')
        rx_end_run(self, rows->layouts, run);
    else if (run->held.size >= LONG_RUN)
        add_piece_of_run(self, rows->layouts, run,
                         rx_whole_characters(run->held.data, run->held.size), false);
}

/* ---- Batches ---- */

bool rx_inner_rows_of(rx_record_source *self, const relex_batch *batch, rx_reader *reader,
                      rx_name prefix, rx_rows *rows)
{
    *rows = (rx_rows){batch,
                      rx_layouts_of(&self->layouts, relex_batch_scanner(batch), prefix),
                      .rules = relex_batch_rules(batch),
                      .starts = relex_batch_starts(batch),
                      .ends = relex_batch_ends(batch),
                      .text = relex_batch_text(batch),
                      .count = relex_batch_count(batch),
                      .reader = reader,
                      .safe_end = -1};
    return (rows->layouts &&
            relex_fields_locate_batch(reader->fields, batch, &rows->columns) == RELEX_OK) ||
           fail(self->block);
}

bool rx_rows_of(rx_record_source *self, const relex_batch *batch, rx_rows *rows)
{
    bool is_read = rx_inner_rows_of(self, batch, &self->reader, RX_OUTERMOST, rows);
    /* Nothing past the batch's last token may be read. */
    rows->safe_end = (int64_t)rows->ends[rows->count - 1] - RX_VALUE_SLACK;
    return is_read;
}

static inline rx_value token_of(rx_block *block, const rx_rows *rows, size_t row)
{
    uint32_t start = rows->starts[row], end = rows->ends[row];
    if (end > rows->safe_end)
        return rx_block_copy(block, rows->text + start, end - start, RX_STRING);
    return (rx_value){{rows->text + start}, end - start, RX_STRING};
}

/* The usual record: one row of the columns. Whether a capture took part decides no branch. */
static inline bool record_of_captures(rx_block *block, const rx_rows *rows, size_t row,
                                      rx_layout *layout, rx_record *record)
{
    const uint32_t count = layout->count;
    rx_value token = token_of(block, rows, row);
    rx_value *values = rx_block_alloc(block, count * sizeof *values);
    if (block->failed)
        return false;
    const uint32_t *starts = rows->columns->starts, *ends = rows->columns->ends;
    const uint32_t *types = layout->types;
    const uint32_t origin = rows->starts[row];
    const size_t stride = rows->columns->stride;
    for (size_t i = 0, at = row; i < count; i++, at += stride) {
        uint32_t start = starts[at];
        uint32_t if_present = -(uint32_t)(start != RELEX_NOT_FOUND);
        values[i] = (rx_value){{token.text + ((start - origin) & if_present)},
                               (ends[at] - start) & if_present,
                               types[i] & if_present};
    }
    check_types(block, layout, values);
    *record = (rx_record){layout, values, layout->names, token.text, token.size, .count = count};
    return true;
}

/* Four rows of one rule at once. Their cells lie side by side in each column, so vectors make four
 * values in the steps that one would take. */
enum { LANES = 4 };
typedef uint32_t lanes __attribute__((vector_size(LANES * sizeof(uint32_t))));
typedef uint64_t pair __attribute__((vector_size(2 * sizeof(uint64_t))));

static inline lanes load_lanes(const uint32_t *cells)
{
    lanes loaded;
    memcpy(&loaded, cells, sizeof loaded);
    return loaded;
}

static inline bool are_four_alike(const rx_rows *rows, size_t row, size_t last)
{
    const bool is_supported = sizeof(rx_value) == sizeof(pair) && sizeof(char *) == 8 &&
                              __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
    const uint32_t *rules = rows->rules + row;
    return is_supported && row + LANES <= last &&
           ((rules[0] ^ rules[1]) | (rules[0] ^ rules[2]) | (rules[0] ^ rules[3])) == 0 &&
           rows->ends[row + LANES - 1] <= rows->safe_end;
}

/* Stores two values, given their texts and their sizes with their types. */
static inline void store_values(rx_value *first, rx_value *second, pair texts, pair rest)
{
    pair values[] = {__builtin_shufflevector(texts, rest, 0, 2),
                     __builtin_shufflevector(texts, rest, 1, 3)};
    memcpy(first, &values[0], sizeof *first);
    memcpy(second, &values[1], sizeof *second);
}

static inline void add_captures_of_four(rx_block *block, const rx_rows *rows, size_t row,
                                        rx_layout *layout)
{
    const size_t count = layout->count, stride = rows->columns->stride;
    rx_value *values = rx_block_alloc(block, LANES * count * sizeof *values);
    if (!values)
        return;
    const uint32_t *starts = rows->columns->starts, *ends = rows->columns->ends;
    const uint32_t *types = layout->types;
    const uint64_t text = (uintptr_t)rows->text;
    for (size_t i = 0, at = row; i < count; i++, at += stride) {
        const lanes zeros = {0};
        lanes start = load_lanes(starts + at);
        lanes if_present = (lanes)(start != RELEX_NOT_FOUND);
        lanes size = (load_lanes(ends + at) - start) & if_present;
        lanes type = types[i] & if_present;
        start &= if_present;
        store_values(&values[i], &values[count + i],
                     text + (pair)__builtin_shufflevector(start, zeros, 0, 4, 1, 5),
                     (pair)__builtin_shufflevector(size, type, 0, 4, 1, 5));
        store_values(&values[2 * count + i], &values[3 * count + i],
                     text + (pair)__builtin_shufflevector(start, zeros, 2, 6, 3, 7),
                     (pair)__builtin_shufflevector(size, type, 2, 6, 3, 7));
    }
    rx_record *records = &block->records[block->count];
    for (size_t i = 0; i < LANES; i++) {
        uint32_t start = rows->starts[row + i];
        records[i] = (rx_record){layout,
                                 values + i * count,
                                 layout->names,
                                 rows->text + start,
                                 rows->ends[row + i] - start,
                                 .count = (uint32_t)count};
    }
    for (uint32_t i = 0; i < layout->typed_count; i++)
        for (size_t lane = 0, at = layout->typed[i]; lane < LANES; lane++, at += count)
            rx_check_type(block, &values[at]);
    block->count += LANES;
    block->counts[RELEX_COUNT_MATCHED] += LANES;
}

/* False if the token proves to be no record, or the block has failed. */
static bool record_of_decoded(rx_block *block, const rx_rows *rows, size_t row, rx_layout *layout,
                              rx_w3c_header *header, rx_record *record)
{
    const relex_field *list = NULL;
    size_t count = 0;
    relex_status status =
        relex_fields_extract_token(rows->reader->fields, rows->batch, row, &list, &count);
    if (status == RELEX_OK)
        status = rx_reader_settle(rows->reader, rows->layouts->has_w3c ? header : NULL,
                                  layout->scanner, layout->rule, &list, &count);
    block->failed |= status != RELEX_OK && status != RELEX_ERROR_UNMATCHED;
    return status == RELEX_OK &&
           rx_record_of_list(block, layout, token_of(block, rows, row), list, count, record);
}

bool rx_record_of_row(rx_block *block, const rx_rows *rows, size_t row, rx_record *record)
{
    rx_layout *layout = rx_layout_of(rows->layouts, rows->rules[row]);
    if (!layout || layout->is_unmatched)
        return layout ? false : fail(block);
    return layout->decodes ? record_of_decoded(block, rows, row, layout, NULL, record)
                           : record_of_captures(block, rows, row, layout, record);
}

static inline bool is_screened_out(const rx_screen *screen, const rx_rows *rows, size_t row,
                                   uint32_t field)
{
    enum { SURELY_FITS = 18 }; /* digits */
    size_t cell = field * rows->columns->stride + row;
    uint32_t start = rows->columns->starts[cell], end = rows->columns->ends[cell];
    if (start == RELEX_NOT_FOUND || end - start - 1 >= SURELY_FITS)
        return false;
    int64_t number = 0;
    for (const char *at = rows->text + start; at < rows->text + end; at++) {
        if (!rx_is_digit(*at))
            return false;
        number = 10 * number + (*at - '0');
    }
    return number < screen->least || number > screen->most;
}

/* A skipped rule is read only in case it is a W3C directive. */
static inline void add_row(rx_record_source *self, const rx_rows *rows, size_t row,
                           rx_layout *layout, rx_w3c_header *header)
{
    rx_block *block = self->block;
    rx_record *record = &block->records[block->count];
    bool is_record = layout->decodes ? record_of_decoded(block, rows, row, layout, header, record)
                                     : !layout->is_skipped &&
                                           record_of_captures(block, rows, row, layout, record);
    if (layout->is_skipped)
        return;
    if (is_record) {
        block->count++;
        block->counts[RELEX_COUNT_MATCHED]++;
    } else {
        reject(self, rows->layouts, token_of(block, rows, row));
    }
}

size_t rx_read_rows(rx_record_source *self, const rx_rows *rows, size_t first, size_t last,
                    rx_run *run, rx_w3c_header *header)
{
    rx_block *block = self->block;
    size_t row = first;
    for (; row < last && block->count < RX_BLOCK_RECORDS && !block->failed; row++) {
        rx_layout *layout = rx_layout_of(rows->layouts, rows->rules[row]);
        if (!layout) {
            fail(block);
        } else if (!layout->is_unmatched) {
            rx_end_run(self, rows->layouts, run);
            if (layout->screened != RELEX_NOT_FOUND) {
                if (is_screened_out(&self->layouts.screen, rows, row, layout->screened))
                    block->counts[RELEX_COUNT_MATCHED]++;
                else
                    add_row(self, rows, row, layout, header);
            } else if (!layout->decodes && !layout->is_skipped && are_four_alike(rows, row, last)) {
                add_captures_of_four(block, rows, row, layout);
                row += LANES - 1;
            } else {
                add_row(self, rows, row, layout, header);
            }
        } else if (rows->layouts->of_patterns && self->drops_unmatched) {
            while (row + 1 < last && rows->rules[row + 1] == 0)
                row++;
        } else if (rows->layouts->of_patterns) {
            reject(self, rows->layouts, token_of(block, rows, row));
        } else {
            extend_run(self, rows, row, run);
        }
    }
    return row;
}

/* ---- Messages ---- */

relex_status rx_record_of_message(rx_record_source *self, relex_stream *stream, rx_name prefix,
                                  rx_w3c_header *header, rx_value text, rx_record *record)
{
    relex_message message;
    relex_status status =
        relex_stream_parse_message(stream, self->reader.fields, text.text, text.size, &message);
    if (status == RELEX_ERROR_MEMORY)
        return status;
    rx_layout_set *layouts = rx_layouts_of(&self->layouts, relex_stream_scanner(stream), prefix);
    rx_layout *layout = layouts ? rx_layout_of(layouts, message.rule) : NULL;
    if (!layout)
        return RELEX_ERROR_MEMORY;
    status =
        status != RELEX_OK || layout->is_unmatched
            ? RELEX_ERROR_UNMATCHED
            : rx_reader_settle(&self->reader, layouts->has_w3c ? header : NULL, layout->scanner,
                               layout->rule, &message.fields, &message.field_count);
    bool is_made =
        status == RELEX_ERROR_UNMATCHED
            ? rx_unmatched_record(self->block, layouts, text, record)
            : status == RELEX_OK && rx_record_of_list(self->block, layout, text, message.fields,
                                                      message.field_count, record);
    return is_made ? RELEX_OK : RELEX_ERROR_MEMORY;
}

relex_status rx_add_message(rx_record_source *self, relex_stream *stream, rx_w3c_header *header,
                            const char *text, size_t size)
{
    rx_block *block = self->block;
    rx_record *record = &block->records[block->count];
    rx_value copy = rx_block_copy(block, text, size, RX_STRING);
    relex_status status = rx_record_of_message(self, stream, RX_OUTERMOST, header, copy, record);
    if (status != RELEX_OK || record->layout->is_skipped)
        return status;
    if (record->layout->is_unmatched) {
        record->values[0].size = (uint32_t)size_without_line_end(copy.text, copy.size);
        add_unmatched(self);
    } else {
        block->count++;
        block->counts[RELEX_COUNT_MATCHED]++;
    }
    return RELEX_OK;
}
