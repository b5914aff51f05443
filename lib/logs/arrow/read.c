/* Exports the records of files and buffers. */
#include "logs/arrow/export.h"

#include <stdlib.h>

typedef struct reading {
    rx_export export;
    relex_inputs *inputs;
    relex_stream *stream;
} reading;

static relex_status begin_file(void *parser, const char *name)
{
    return relex_parser_begin_input(parser, name);
}

static relex_status end_file(void *parser)
{
    return relex_parser_end_input(parser, NULL);
}

static relex_status advance(rx_export *export)
{
    reading *self = (reading *)export;
    const relex_sink sink = {export->parser, begin_file, relex_parser_work, relex_parser_commit,
                             end_file};
    return relex_inputs_scan(self->inputs, self->stream, (unsigned)export->parser->worker_count,
                             &sink, export->diagnostics);
}

static bool give_sample(void *context, const char **text, size_t *size)
{
    reading *self = context;
    self->export.status = relex_inputs_sample(self->inputs, text, size, self->export.diagnostics);
    return self->export.status == RELEX_OK;
}

static void destroy(rx_export *export)
{
    reading *self = (reading *)export;
    relex_stream_free(self->stream);
    relex_inputs_free(self->inputs);
    free(self);
}

static relex_status plan(reading *self, relex_parser_options options, const relex_scanner *scanner,
                         relex_diagnostics *diagnostics)
{
    options.value[RELEX_PARSER_SEVERAL_INPUTS] |= relex_inputs_are_several(self->inputs);
    relex_status status = rx_export_plan(&self->export, &options, scanner, diagnostics);
    if (status == RELEX_OK)
        status = relex_stream_new(relex_parser_scanner(self->export.parser), &self->stream);
    if (status == RELEX_OK)
        status = relex_stream_set(self->stream, RELEX_SETTING_CAPTURES, 1);
    if (status == RELEX_OK)
        status = relex_stream_set(self->stream, RELEX_SETTING_MAX_TOKEN_BYTES,
                                  (uint64_t)options.value[RELEX_PARSER_MAX_JOINED_BYTES]);
    return status;
}

relex_status relex_arrow_read(const relex_parser_options *options, const relex_scanner *scanner,
                              relex_inputs *inputs, unsigned flags, struct ArrowArrayStream *stream,
                              relex_diagnostics *diagnostics)
{
    *stream = (struct ArrowArrayStream){0};
    reading *self = malloc(sizeof *self);
    if (!self) {
        relex_inputs_free(inputs);
        return RELEX_ERROR_MEMORY;
    }
    *self = (reading){{advance, give_sample, destroy, .table.flags = flags}, .inputs = inputs};
    relex_status status =
        options && inputs ? plan(self, *options, scanner, diagnostics) : RELEX_ERROR_USAGE;
    return rx_export_finish(&self->export, status, stream);
}
