#include "logs/records/again.h"

#include "logs/records/paths.h"

#include <stdlib.h>

typedef struct parsing {
    rx_second_parse *stage;
    rx_record_source *source;
    rx_layout_set *layouts; /* of the stream's scanner when the block began */
    size_t lines_size;      /* of the pending values */
} parsing;

void rx_second_parse_free(rx_second_parse *self)
{
    relex_stream_free(self->stream);
    rx_reader_free(&self->reader);
    free(self->pending.items);
}

static bool ends_its_line(rx_value text)
{
    return text.size > 0 && text.text[text.size - 1] == '\n';
}

static char *put_line(char *out, rx_value text)
{
    return RX_PUT_LITERAL(rx_put_bytes(out, text.text, text.size - ends_its_line(text)), "\n");
}

static void replace(rx_block *block, rx_value *place, rx_value text, rx_record *record)
{
    block->counts[RELEX_COUNT_UNMATCHED_VALUES] += record->layout->is_unmatched;
    block->counts[RELEX_COUNT_UNMATCHED_VALUES] -= place->type == RX_RECORD;
    block->has_inner_records = true;
    record->text = text.text;
    record->size = text.size;
    *place = (rx_value){{.record = record}, UINT32_MAX, RX_RECORD};
}

/* ---- One value by itself ---- */

static bool read_message(const parsing *job, rx_value text, rx_record *record)
{
    return rx_record_of_message(job->source, job->stage->stream, job->stage->prefix, NULL, text,
                                record) == RELEX_OK;
}

/* A lex spec may need a newline, or may have no rule for one. So it is tried both ways. */
static void parse_alone(const parsing *job, rx_value *place, rx_value text, bool failed_as_line)
{
    rx_block *block = job->source->block;
    rx_record *record = rx_block_alloc(block, sizeof *record);
    bool is_read = record != NULL;
    if (is_read && !failed_as_line && !job->layouts->of_patterns && !ends_its_line(text)) {
        char *line = rx_block_alloc(block, (size_t)text.size + 1);
        rx_value as_line = {{line}, line ? (uint32_t)(put_line(line, text) - line) : 0, RX_STRING};
        is_read = line && read_message(job, as_line, record);
        if (is_read && !record->layout->is_unmatched) {
            replace(block, place, text, record);
            return;
        }
    }
    if (is_read && (failed_as_line && job->layouts->of_patterns
                        ? rx_unmatched_record(block, job->layouts, text, record)
                        : read_message(job, text, record)))
        replace(block, place, text, record);
    else
        block->failed = true;
}

/* ---- Many values at once ---- */

/* `next` is the first value whose line may have a token in this batch. Returns that for the next.
 */
static rx_pending_value *take_batch(const parsing *job, const relex_batch *batch, const char *lines,
                                    rx_pending_value *next)
{
    rx_block *block = job->source->block;
    rx_rows rows;
    if (!rx_inner_rows_of(job->source, batch, &job->stage->reader, job->stage->prefix, &rows))
        return next;
    uint64_t offset = relex_batch_offset(batch);
    if (rows.text == lines + offset) /* The stream has made no copy of its own. */
        rows.safe_end = INT64_MAX;
    const rx_pending_value *last = &job->stage->pending.items[job->stage->pending.count - 1];
    for (size_t row = 0; row < rows.count; row++) {
        while (next < last && offset + rows.starts[row] >= next->line_end)
            next++;
        /* A token of several lines comes only from a scanner that has just been swapped in. */
        if (next->tokens++ > 0 || offset + rows.ends[row] > next->line_end)
            continue;
        rx_record *record = rx_block_alloc(block, sizeof *record);
        if (record && rx_record_of_row(block, &rows, row, record))
            next->record = record;
    }
    return next;
}

static void parse_pending(const parsing *job)
{
    rx_block *block = job->source->block;
    relex_stream *stream = job->stage->stream;
    rx_pending_value *first = job->stage->pending.items, *end = first + job->stage->pending.count;
    char *lines = rx_block_alloc(block, job->lines_size);
    if (!lines)
        return;
    char *out = lines;
    for (const rx_pending_value *value = first; value < end; value++)
        out = put_line(out, value->text);
    relex_stream_reset(stream);
    relex_status status = relex_stream_feed(stream, lines, job->lines_size);
    relex_stream_finish(stream);
    const relex_batch *batch = NULL;
    for (rx_pending_value *next = first;
         status == RELEX_OK && (status = relex_stream_next_batch(stream, &batch)) == RELEX_OK;)
        next = take_batch(job, batch, lines, next);
    block->failed |= status == RELEX_ERROR_MEMORY;

    for (const rx_pending_value *value = first; value < end && !block->failed; value++) {
        if (value->tokens == 1 && value->record)
            replace(block, value->place, value->text, value->record);
        else
            parse_alone(job, value->place, value->text, value->tokens > 0);
    }
}

/* ---- The stage ---- */

static bool take_value(void *context, rx_value *value)
{
    parsing *job = context;
    job->stage->has_found_field = true;
    if (value->type == RX_RECORD ? !value->record->layout->is_unmatched : rx_value_is_null(*value))
        return false;
    rx_value text = rx_value_as_text(*value);
    size_t size = text.size - ends_its_line(text);
    if (!job->layouts->reads_lines || memchr(text.text, '\n', size)) {
        parse_alone(job, value, text, false);
        return false;
    }
    job->lines_size += size + 1;
    job->source->block->failed |= !RX_PUSH(
        &job->stage->pending, (rx_pending_value){value, text, .line_end = job->lines_size});
    return false;
}

void rx_parse_again(rx_second_parse *self, rx_record_source *source)
{
    rx_block *block = source->block;
    parsing job = {self, source,
                   .layouts = rx_layouts_of(&source->layouts, relex_stream_scanner(self->stream),
                                            self->prefix)};
    block->failed |= !job.layouts;
    const rx_path_search search = {block, NULL, take_value, &job};
    self->pending.count = 0;
    for (size_t i = 0; i < block->count && !block->failed; i++)
        if (!block->records[i].continues && !block->records[i].is_continued)
            rx_visit_path(&search, &block->records[i], self->path);
    if (self->pending.count > 0 && !block->failed)
        parse_pending(&job);
}
