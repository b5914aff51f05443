#include "logs/arrow/export.h"

#include "logs/arrow/pieces.h"

#include <errno.h>
#include <inttypes.h>

/* A batch that is not yet full ends after so many steps. */
enum { BATCH_STEPS = 64 };

static int error_number(relex_status status)
{
    switch (status) {
    case RELEX_OK:
    case RELEX_END: return 0;
    case RELEX_ERROR_MEMORY: return ENOMEM;
    case RELEX_ERROR_IO:
    case RELEX_ERROR_DATA: return EIO;
    default: return EINVAL;
    }
}

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema)
{
    const rx_export *self = stream->private_data;
    return error_number(rx_arrow_make_schema(&self->table, schema));
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch)
{
    rx_export *self = stream->private_data;
    *batch = (struct ArrowArray){0};
    rx_batch_builder_resume(&self->builder);
    for (size_t steps = 0; self->status == RELEX_OK && !rx_batch_builder_is_full(&self->builder) &&
                           steps < BATCH_STEPS;
         steps++)
        self->status = self->advance(self);
    const bool is_due = self->status == RELEX_OK || self->builder.rows > 0;
    if (is_due && rx_arrow_make_batch(&self->builder, batch) == RELEX_OK)
        return 0;
    if (self->builder.status != RELEX_OK)
        self->status = self->builder.status;
    return error_number(self->status);
}

static const char *get_last_error(struct ArrowArrayStream *stream)
{
    const rx_export *self = stream->private_data;
    for (size_t i = 0; i < relex_diagnostics_count(self->diagnostics); i++)
        if (relex_diagnostics_get(self->diagnostics, i)->severity == RELEX_SEVERITY_ERROR)
            return relex_diagnostics_get(self->diagnostics, i)->rendered;
    return error_number(self->status) != 0 ? relex_status_text(self->status) : NULL;
}

static void free_export(rx_export *self)
{
    relex_parser *parser = self->parser;
    relex_diagnostics_free(self->diagnostics);
    rx_batch_builder_free(&self->builder);
    rx_arrow_table_free(&self->table);
    self->destroy(self);
    relex_parser_free(parser);
}

static void release(struct ArrowArrayStream *stream)
{
    free_export(stream->private_data);
    stream->release = NULL;
}

static bool keep_pieces(void *context, const char *text, size_t size)
{
    rx_export *self = context;
    return rx_batch_builder_add(&self->builder, text, size);
}

/* Passes on what the export has had to say, with the name of each input. */
static void pass_on(const rx_export *self, relex_severity severity, relex_diagnostics *diagnostics)
{
    for (size_t i = 0; i < relex_diagnostics_count(self->diagnostics); i++) {
        const relex_diagnostic *said = relex_diagnostics_get(self->diagnostics, i);
        const rx_source file = {.name = said->file};
        if (said->severity == severity && severity == RELEX_SEVERITY_ERROR)
            rx_fail(diagnostics, self->status, rx_whole_file(&file), "%s", said->message);
        else if (said->severity == severity)
            rx_warn(diagnostics, rx_whole_file(&file), "%s", said->message);
    }
}

relex_status rx_export_plan(rx_export *self, relex_parser_options *options,
                            const relex_scanner *scanner, relex_diagnostics *diagnostics)
{
    self->diagnostics = relex_diagnostics_new();
    if (!self->diagnostics)
        return RELEX_ERROR_MEMORY;
    /* Years follow from all records, so they must be supplied before the filter drops some. */
    const char *form = "rfc3339";
    const bool keeps_text = self->table.flags & RELEX_ARROW_TEXT_TIMES;
    if (options->value[RELEX_PARSER_YEAR] != 0 && !keeps_text &&
        options->texts[RELEX_PARSER_TIME].count == 0)
        options->texts[RELEX_PARSER_TIME] = (rx_strings){&form, 1, 1};
    self->builder.table = &self->table;
    self->writer = (rx_row_writer){&self->table, rx_arrow_plan, rx_arrow_append_piece};
    options->row_writer = &self->writer;
    options->value[RELEX_PARSER_FORMAT] = RELEX_FORMAT_CSV;
    options->value[RELEX_PARSER_NO_HEADER] = true;
    relex_parser_options_sample(options, self->sample, self);
    relex_status status =
        relex_parser_new(options, scanner, keep_pieces, self, &self->parser, diagnostics);
    options->texts[RELEX_PARSER_TIME] = (rx_strings){0};
    pass_on(self, RELEX_SEVERITY_ERROR, diagnostics);
    return status == RELEX_STOPPED ? self->status : status; /* The sample has failed. */
}

relex_status rx_export_finish(rx_export *self, relex_status status, struct ArrowArrayStream *stream)
{
    if (status == RELEX_OK)
        *stream = (struct ArrowArrayStream){get_schema, get_next, get_last_error, release, self};
    else
        free_export(self);
    return status;
}

/* ---- Reports ---- */

const relex_parser *relex_arrow_parser(const struct ArrowArrayStream *stream)
{
    return ((const rx_export *)stream->private_data)->parser;
}

uint64_t relex_arrow_unfit_values(const struct ArrowArrayStream *stream)
{
    return ((const rx_export *)stream->private_data)->builder.unfit_values;
}

void relex_arrow_report(const struct ArrowArrayStream *stream, relex_diagnostics *diagnostics)
{
    const rx_export *self = stream->private_data;
    pass_on(self, RELEX_SEVERITY_WARNING, diagnostics);
    relex_parser_report(self->parser, diagnostics);
    const relex_scanner *scanner = self->parser->scanner;
    const char *reason = relex_scanner_fallback_reason(scanner);
    if (reason && relex_scanner_backend(scanner) == RELEX_BACKEND_TABLE)
        rx_note(diagnostics, rx_no_place(), "running on tables: %s", reason);
    if ((reason = relex_scanner_simulation_reason(scanner)))
        rx_warn(diagnostics, rx_no_place(), "%s", reason);
    uint64_t count = self->builder.unfit_values;
    if (count > 0)
        rx_warn(diagnostics, rx_no_place(), "%" PRIu64 " %s null there, and kept in _other", count,
                count == 1 ? "value does not fit its column, so it is"
                           : "values do not fit their columns, so they are");
    count = relex_parser_count(self->parser, RELEX_COUNT_REPLACED_BYTES);
    if (count > 0)
        rx_warn(diagnostics, rx_no_place(),
                "%" PRIu64 " %s not UTF-8, and became U+FFFD; --encoding converts a file", count,
                count == 1 ? "byte was" : "bytes were");
}
