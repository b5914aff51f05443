/* Exports a record for each value of a column.
 *
 * That is what a second parse does for a field. So a run of values becomes one record, in which all
 * have the same name, and the second parse replaces each by its record. Those then take the
 * parser's stages like any others.
 *
 * Patterns give exactly one record for each line. So for them, a run of values that are all single
 * lines is simply read as a file would be, which is quicker. */
#include "logs/arrow/export.h"
#include "logs/parser/stages.h"
#include "support/thread.h"

#include <stdlib.h>

enum {
    RUN_VALUES = 256, /* that are scanned together */
    RUN_LINES = 512,
    SHARE_VALUES = 8 << 10, /* for one thread in one step, */
    SHARE_BYTES = 2 << 20,  /* unless they have more text than this */
    SAMPLE_BYTES = 64 << 10,
    LONGEST_VALUE = 1 << 30
};

typedef enum string_layout { OFFSETS, LARGE_OFFSETS, VIEWS, ALL_NULL } string_layout;

/* One thread's part of a step. */
typedef struct share {
    _Alignas(128) struct extraction *owner;
    rx_worker *worker;
    int64_t first, last;
    rx_block block;
    rx_record_source source;
    rx_second_parse stage;
    rx_history history;
    rx_text lines;
    pthread_t thread;
    bool has_thread;
} share;

typedef struct extraction {
    rx_export export;
    struct ArrowArrayStream column;
    string_layout layout;
    struct ArrowArray chunk; /* released once the column has ended */
    int64_t next;            /* its first value that is left */
    rx_text sample;
    share *shares;
    size_t share_count;
} extraction;

/* ---- The column ---- */

static relex_status fail_as_column(extraction *self, relex_diagnostics *diagnostics)
{
    const char *cause = self->column.get_last_error(&self->column);
    return rx_fail(diagnostics, RELEX_ERROR_IO, rx_no_place(), "the column cannot be read: %s",
                   cause ? cause : "no cause is given");
}

static relex_status read_layout(extraction *self, relex_diagnostics *diagnostics)
{
    static const char *const formats[][2] = {[OFFSETS] = {"u", "z"},
                                             [LARGE_OFFSETS] = {"U", "Z"},
                                             [VIEWS] = {"vu", "vz"},
                                             [ALL_NULL] = {"n", "n"}};
    struct ArrowSchema schema;
    if (self->column.get_schema(&self->column, &schema) != 0)
        return fail_as_column(self, diagnostics);
    size_t i = 0;
    while (i < RX_COUNT_OF(formats) && strcmp(schema.format, formats[i][0]) != 0 &&
           strcmp(schema.format, formats[i][1]) != 0)
        i++;
    self->layout = (string_layout)i;
    if (i == RX_COUNT_OF(formats))
        rx_fail(diagnostics, RELEX_ERROR_USAGE, rx_no_place(),
                "extract takes one column of strings, and this %s (Arrow's format '%s')",
                schema.dictionary         ? "one has categories; cast it to strings"
                : schema.format[0] == '+' ? "is a table or is nested"
                                          : "one has another type",
                schema.format);
    schema.release(&schema);
    return i < RX_COUNT_OF(formats) ? RELEX_OK : RELEX_ERROR_USAGE;
}

/* Goes on to a chunk that has a value left, or returns RELEX_END. */
static relex_status reach_value(extraction *self)
{
    while (self->column.release && (!self->chunk.release || self->next == self->chunk.length)) {
        if (self->chunk.release)
            self->chunk.release(&self->chunk);
        self->next = 0;
        if (self->column.get_next(&self->column, &self->chunk) != 0) {
            self->chunk.release = NULL;
            return fail_as_column(self, self->export.diagnostics);
        }
        if (!self->chunk.release)
            self->column.release(&self->column);
    }
    return self->column.release ? RELEX_OK : RELEX_END;
}

/* Its text is NULL for a null. */
static inline rx_name value_at(const extraction *self, int64_t index)
{
    const void *const *buffers = self->chunk.buffers;
    const int64_t at = self->chunk.offset + index;
    if (self->layout == ALL_NULL ||
        (buffers[0] && !(((const uint8_t *)buffers[0])[at / 8] >> at % 8 & 1)))
        return (rx_name){NULL, 0};
    if (self->layout == VIEWS) {
        const uint32_t *view = (const uint32_t *)buffers[1] + 4 * at;
        return (rx_name){view[0] <= 3 * sizeof *view ? (const char *)&view[1]
                                                     : (const char *)buffers[2 + view[2]] + view[3],
                         view[0]};
    }
    const int32_t *small = buffers[1];
    const int64_t *large = buffers[1];
    int64_t start = self->layout == OFFSETS ? small[at] : large[at];
    int64_t end = self->layout == OFFSETS ? small[at + 1] : large[at + 1];
    return (rx_name){end > start ? (const char *)buffers[2] + start : "", (size_t)(end - start)};
}

static bool give_sample(void *context, const char **text, size_t *size)
{
    extraction *self = context;
    relex_status status = reach_value(self);
    rx_text *sample = &self->sample;
    for (int64_t i = 0; status == RELEX_OK && i < self->chunk.length && sample->size < SAMPLE_BYTES;
         i++) {
        rx_name value = value_at(self, i);
        if (value.size == 0 || value.size > LONGEST_VALUE)
            continue;
        rx_text_append(sample, value.text, value.size);
        rx_text_append_string(sample, value.text[value.size - 1] == '\n' ? "" : "\n");
    }
    *text = rx_text_string(sample);
    *size = sample->size;
    self->export.status = sample->failed ? RELEX_ERROR_MEMORY : status < 0 ? status : RELEX_OK;
    return self->export.status == RELEX_OK;
}

/* ---- One thread ---- */

static void parse_run(share *self, int64_t first, uint32_t count)
{
    rx_value values[RUN_VALUES];
    rx_name names[RUN_VALUES];
    rx_layout open = {.has_open_names = true, .gathers = true, .kind = rx_absent_value()};
    for (uint32_t i = 0; i < count; i++) {
        rx_name value = value_at(self->owner, first + i);
        names[i] = self->stage.path;
        values[i] =
            value.text ? rx_block_copy(&self->block, value.text, value.size, RX_STRING) : open.kind;
    }
    self->block.records[self->block.count++] = (rx_record){&open, values, names, .count = count};
    rx_parse_again(&self->stage, &self->source);

    rx_worker *worker = self->worker;
    rx_block *block = &worker->block;
    block->failed |= self->block.failed;
    for (uint32_t i = 0; i < count && !block->failed; i++) {
        rx_record *record = &block->records[block->count++];
        *record = values[i].type == RX_RECORD ? *values[i].record : (rx_record){.layout = &open};
        bool is_unmatched = record->layout->is_unmatched;
        block->counts[RELEX_COUNT_MATCHED] += !is_unmatched && values[i].type == RX_RECORD;
        block->counts[RELEX_COUNT_UNMATCHED] += is_unmatched;
        block->counts[RELEX_COUNT_UNMATCHED_BYTES] += is_unmatched ? record->size : 0;
        if (block->count == RX_BLOCK_RECORDS || i + 1 == count)
            rx_run_stages(self->owner->export.parser, worker, &self->history, &worker->out);
    }
    rx_block_clear(&self->block);
}

/* Lays values end to end, up to one that is no single line. Returns how many it has taken. */
static int64_t gather_lines(share *self, int64_t first)
{
    const int64_t last = RX_MIN(first + RUN_LINES, self->last);
    int64_t at = first;
    rx_text_truncate(&self->lines, 0);
    for (; at < last; at++) {
        const rx_name value = value_at(self->owner, at);
        char *out = rx_text_reserve(&self->lines, value.size + 1);
        if (!out || !value.text || (value.size > 0 && value.text[value.size - 1] == '\r') ||
            memchr(value.text, '\n', value.size))
            break;
        rx_text_commit(&self->lines,
                       RX_PUT_LITERAL(rx_put_bytes(out, value.text, value.size), "\n"));
    }
    return at - first;
}

static void parse_lines(share *self)
{
    rx_worker *worker = self->worker;
    relex_stream *stream = self->stage.stream;
    relex_stream_reset(stream);
    relex_status status = relex_stream_feed(stream, self->lines.data, self->lines.size);
    relex_stream_finish(stream);
    const relex_batch *batch = NULL;
    rx_rows rows;
    while (status == RELEX_OK && (status = relex_stream_next_batch(stream, &batch)) == RELEX_OK &&
           rx_rows_of(&worker->source, batch, &rows)) {
        for (size_t row = 0; row < rows.count && !worker->block.failed;) {
            row = rx_read_rows(&worker->source, &rows, row, rows.count, &worker->run, NULL);
            rx_run_stages(self->owner->export.parser, worker, &self->history, &worker->out);
        }
    }
    worker->block.failed |= status != RELEX_END;
}

static void *parse_share(void *context)
{
    share *self = context;
    const relex_scanner *scanner = self->owner->export.parser->scanner;
    const bool reads_lines =
        rx_is_scanner_of_patterns(scanner) && relex_scanner_reads_lines(scanner);
    for (int64_t at = self->first, count = 0; at < self->last; at += count) {
        if (reads_lines && (count = gather_lines(self, at)) >= RUN_VALUES / 4)
            parse_lines(self);
        else
            parse_run(self, at, (uint32_t)(count = RX_MIN(RUN_VALUES, self->last - at)));
    }
    return NULL;
}

/* ---- Steps ---- */

/* False if a value is too long. */
static bool take_share(extraction *self, share *part)
{
    const int64_t last = RX_MIN(self->next + SHARE_VALUES, self->chunk.length);
    part->first = self->next;
    size_t size = 0;
    while (self->next < last && size < SHARE_BYTES)
        size += value_at(self, self->next++).size;
    part->last = self->next;
    return value_at(self, part->last - 1).size <= LONGEST_VALUE;
}

static relex_status advance(rx_export *export)
{
    extraction *self = (extraction *)export;
    relex_status status = reach_value(self);
    if (status != RELEX_OK)
        return status;
    share *const first = self->shares, *end = first;
    while (end < first + self->share_count && self->next < self->chunk.length)
        if (!take_share(self, end++))
            return rx_fail(export->diagnostics, RELEX_ERROR_LIMIT, rx_no_place(),
                           "a value is longer than 1 GiB");
    for (share *part = first + 1; part < end; part++)
        part->has_thread = rx_thread_start(&part->thread, parse_share, part);
    for (share *part = first; part < end; part++) {
        rx_worker *worker = part->worker;
        if (part->has_thread)
            pthread_join(part->thread, NULL);
        else
            parse_share(part);
        if (worker->block.failed || worker->out.failed)
            status = RELEX_ERROR_MEMORY;
        if (status == RELEX_OK)
            rx_batch_builder_add(&export->builder, rx_text_string(&worker->out), worker->out.size);
        rx_text_truncate(&worker->out, 0);
        rx_worker_hand_over_counts(worker, &export->parser->totals);
    }
    return status != RELEX_OK ? status : export->builder.status;
}

/* ---- Setting up ---- */

static void destroy(rx_export *export)
{
    extraction *self = (extraction *)export;
    for (size_t i = 0; i < self->share_count; i++) {
        share *part = &self->shares[i];
        rx_second_parse_free(&part->stage);
        rx_layouts_clear(&part->source.layouts);
        rx_reader_free(&part->source.reader);
        rx_block_free(&part->block);
        rx_text_free(&part->lines);
    }
    if (self->chunk.release)
        self->chunk.release(&self->chunk);
    if (self->column.release)
        self->column.release(&self->column);
    rx_text_free(&self->sample);
    free(self->shares);
    free(self);
}

static relex_status plan_shares(extraction *self)
{
    relex_parser *parser = self->export.parser;
    self->shares = aligned_alloc(_Alignof(share), parser->worker_count * sizeof(share));
    while (self->shares && self->share_count < parser->worker_count) {
        share *part = &self->shares[self->share_count];
        *part = (share){
            self, &parser->workers[self->share_count++],
            .source = {&part->block, .layouts.explains = parser->option[RELEX_PARSER_EXPLAIN]},
            .stage = {.path = {"value", strlen("value")}, RX_OUTERMOST},
            .history = {.has_begun = true}};
        if (!rx_reader_init(&part->source.reader) || !rx_reader_init(&part->stage.reader) ||
            relex_stream_new(parser->scanner, &part->stage.stream) != RELEX_OK)
            return RELEX_ERROR_MEMORY;
        relex_stream_set(part->stage.stream, RELEX_SETTING_MAX_TOKEN_BYTES, LONGEST_VALUE);
        relex_stream_set(part->stage.stream, RELEX_SETTING_CAPTURES, 1);
    }
    return self->shares ? RELEX_OK : RELEX_ERROR_MEMORY;
}

static relex_status plan(extraction *self, relex_parser_options options,
                         const relex_scanner *scanner, relex_diagnostics *diagnostics)
{
    const char *refused = options.texts[RELEX_PARSER_WHERE].count > 0  ? "--where"
                          : options.value[RELEX_PARSER_JOIN_PARTIAL]   ? "--join-partial"
                          : options.value[RELEX_PARSER_DROP_UNMATCHED] ? "--drop"
                          : rx_survey_captures(scanner).has_w3c        ? "a W3C log"
                                                                       : NULL;
    if (refused)
        return rx_fail(diagnostics, RELEX_ERROR_USAGE, rx_no_place(),
                       "extract gives one row for each value, so it does not go with %s", refused);
    if (options.value[RELEX_PARSER_YEAR] != 0) /* Each year follows from the values before. */
        options.value[RELEX_PARSER_THREADS] = 1;

    /* Without the column _kind, unmatched values would have no row. */
    const rx_strings picked = options.texts[RELEX_PARSER_FIELD];
    rx_strings *fields = &options.texts[RELEX_PARSER_FIELD];
    *fields = (rx_strings){0};
    relex_status status = read_layout(self, diagnostics);
    for (size_t i = 0; picked.count > 0 && i <= picked.count; i++)
        if (!RX_PUSH(fields, i < picked.count ? picked.items[i] : "_kind"))
            status = RELEX_ERROR_MEMORY;
    if (status == RELEX_OK)
        status = rx_export_plan(&self->export, &options, scanner, diagnostics);
    free((void *)fields->items);
    return status == RELEX_OK ? plan_shares(self) : status;
}

relex_status relex_arrow_extract(const relex_parser_options *options, const relex_scanner *scanner,
                                 struct ArrowArrayStream *column, unsigned flags,
                                 struct ArrowArrayStream *stream, relex_diagnostics *diagnostics)
{
    *stream = (struct ArrowArrayStream){0};
    extraction *self = malloc(sizeof *self);
    if (!self) {
        column->release(column);
        return RELEX_ERROR_MEMORY;
    }
    *self = (extraction){{advance, give_sample, destroy, .table.flags = flags}, .column = *column};
    column->release = NULL;
    relex_status status =
        options && scanner ? plan(self, *options, scanner, diagnostics) : RELEX_ERROR_USAGE;
    return rx_export_finish(&self->export, status, stream);
}
