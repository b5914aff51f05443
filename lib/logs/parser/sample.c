#include "logs/parser/sample.h"

#include "logs/parser/stages.h"
#include "logs/records/paths.h"
#include "relex/logs.h"

static void visit_batch(relex_parser *parser, const relex_batch *batch, rx_history *history,
                        rx_record_visitor *visit, void *context)
{
    rx_worker *worker = parser->workers;
    rx_block *block = &worker->block;
    if (!rx_rows_of(&worker->source, batch, &worker->rows))
        return;
    for (size_t row = 0; row < worker->rows.count && !block->failed; rx_block_clear(block)) {
        row = rx_read_rows(&worker->source, &worker->rows, row, worker->rows.count, &worker->run,
                           &history->header);
        rx_complete_records(parser, worker, history);
        for (size_t i = 0; i < block->count; i++)
            visit(context, &block->records[i]);
    }
}

/* An error in the sample's text is left for the run to report. */
relex_status rx_sample_visit(rx_sample *self, relex_parser *parser, rx_record_visitor *visit,
                             void *context)
{
    const relex_parser_options *options = self->options;
    if (!self->is_taken && options->sample &&
        !options->sample(options->sample_context, &self->text, &self->size))
        return RELEX_STOPPED;
    self->is_taken = true;
    relex_stream *stream = NULL;
    relex_status status = relex_stream_new(parser->scanner, &stream);
    if (status != RELEX_OK)
        return status;
    relex_stream_feed(stream, self->text, self->size);
    relex_stream_finish(stream);
    rx_history history = {0};
    for (const relex_batch *batch; (status = relex_stream_next_batch(stream, &batch)) == RELEX_OK;)
        visit_batch(parser, batch, &history, visit, context);

    rx_worker *worker = parser->workers;
    rx_w3c_header_free(&history.header);
    rx_partial_lines_free(&history.partial);
    rx_text_truncate(&worker->run.held, 0);
    worker->run.is_open = false;
    rx_worker_hand_over_counts(worker, NULL);
    relex_stream_free(stream);
    return worker->block.failed || status == RELEX_ERROR_MEMORY ? RELEX_ERROR_MEMORY : RELEX_OK;
}

static void add_open_names(void *schema, const rx_record *record)
{
    rx_schema_add_record(schema, record);
}

relex_status rx_sample_open_names(rx_sample *self, relex_parser *parser, rx_schema *schema)
{
    return rx_sample_visit(self, parser, add_open_names, schema);
}

typedef struct value_lines {
    rx_block *block;
    rx_name path;
    rx_text text;
} value_lines;

static bool add_line(void *context, rx_value *found)
{
    rx_text *text = context;
    rx_value value = rx_value_as_text(*found);
    if (found->type == RX_RECORD ? !found->record->layout->is_unmatched : rx_value_is_null(value))
        return false;
    rx_text_append(text, value.text, value.size);
    rx_text_append_string(text, value.size > 0 && value.text[value.size - 1] == '\n' ? "" : "\n");
    return false;
}

static void add_lines(void *context, const rx_record *record)
{
    value_lines *lines = context;
    rx_visit_path(&(rx_path_search){lines->block, NULL, add_line, &lines->text}, record,
                  lines->path);
}

relex_status rx_sample_pick_spec(rx_sample *self, relex_parser *parser, rx_name path,
                                 relex_scanner **scanner, relex_diagnostics *diagnostics)
{
    value_lines lines = {&parser->workers->block, .path = path};
    relex_detection found = {0};
    relex_status status = rx_sample_visit(self, parser, add_lines, &lines);
    if (status == RELEX_OK)
        status = lines.text.failed
                     ? RELEX_ERROR_MEMORY
                     : relex_detect_spec(rx_text_string(&lines.text), lines.text.size, &found);
    rx_text_free(&lines.text);
    if (status != RELEX_OK)
        return status;
    /* For an empty input any spec would do, and this one accepts every field's name. */
    const relex_bundled *spec = self->size == 0 ? relex_bundled_find("logfmt") : found.spec;
    if (!spec)
        return rx_fail(diagnostics, RELEX_ERROR_USAGE, rx_no_place(),
                       "--then %s=auto: %s; name a spec, or give patterns", path.text,
                       found.lines == 0 ? "the first records have no such field"
                                        : "no bundled spec fits the first values");
    if (self->size > 0)
        rx_note(diagnostics, rx_no_place(),
                "--then %s=auto: %s the spec %s, which reads %zu of the first %zu line%s",
                path.text, found.is_last_resort ? "falling back to" : "using", spec->name,
                found.read_lines, found.lines, found.lines == 1 ? "" : "s");
    return relex_compile(spec->text, spec->size, spec->name, self->options->engine, scanner,
                         diagnostics);
}
