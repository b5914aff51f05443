#include "logs/templates/templates.h"

#include <stdlib.h>
#include <unistd.h>

/* Merging a table takes several times its size. A small one is nothing beside the process. */
enum { USUAL_TABLE = 64 << 20, SMALL_TABLE = 1 << 20, MERGING_FACTOR = 5 };

void rx_templates_configure(relex_templates *self)
{
    bool merges = self->report.merges;
    bool is_grok = self->format == RELEX_TEMPLATES_GROK;
    bool needs_marks = is_grok || (self->flags & RELEX_TEMPLATES_PER_LINE);
    self->kinds.masks = merges;
    self->shaper.style = merges ? RX_SHAPE_MASKED : needs_marks ? RX_SHAPE_MARKED : RX_SHAPE_PLAIN;
    self->shaper.with_forms =
        is_grok || self->format == RELEX_TEMPLATES_SHAPES || self->report.loaded_lines > 0;

    uint64_t all = self->given_memory ? self->given_memory
                                      : (uint64_t)USUAL_TABLE * (merges ? MERGING_FACTOR : 1);
    self->report.max_memory = all;
    self->table.bound =
        merges && all > SMALL_TABLE ? RX_MAX(all / MERGING_FACTOR, SMALL_TABLE) : all;
}

relex_status relex_templates_new(unsigned flags, unsigned workers, uint64_t max_memory,
                                 relex_templates **templates)
{
    *templates = NULL;
    if ((flags & RELEX_TEMPLATES_MERGE) && (flags & RELEX_TEMPLATES_EXACT))
        return RELEX_ERROR_USAGE;
    relex_templates *self = malloc(sizeof *self);
    if (!self)
        return RELEX_ERROR_MEMORY;
    *self =
        (relex_templates){flags, max_memory, .worker_count = RX_MAX(workers, 1),
                          .input_names = relex_symbols_new(NULL, 0),
                          .report = {.message = "", .merges = !(flags & RELEX_TEMPLATES_EXACT)}};
    size_t size = ((size_t)self->worker_count + 1) * sizeof *self->workers;
    if ((self->workers = aligned_alloc(_Alignof(rx_template_worker), size)))
        memset(self->workers, 0, size);
    relex_status status = !rx_kind_list_init(&self->kinds) || !self->workers || !self->input_names
                              ? RELEX_ERROR_MEMORY
                          : getentropy(&self->table.key, sizeof self->table.key) != 0
                              ? RELEX_ERROR_IO
                              : RELEX_OK;
    if (status != RELEX_OK) {
        relex_templates_free(self);
        return status;
    }
    self->shaper = (rx_shaper){.splits_requests = true, .no_kind = self->kinds.none};
    rx_templates_configure(self);
    *templates = self;
    return RELEX_OK;
}

void relex_templates_free(relex_templates *templates)
{
    if (!templates)
        return;
    for (unsigned i = 0; templates->workers && i <= templates->worker_count; i++) {
        rx_template_worker *worker = &templates->workers[i];
        rx_lines_free(&worker->cut);
        free(worker->shaped.items);
        rx_text_free(&worker->shapes);
        rx_text_free(&worker->values);
        rx_reader_free(&worker->reader);
        relex_stream_free(worker->stream);
        rx_text_free(&worker->text);
    }
    for (size_t i = 0; i < templates->headers.count; i++)
        rx_w3c_header_free(&templates->headers.items[i]);
    relex_scanner_release(templates->tokens);
    relex_symbols_free(templates->input_names);
    rx_kind_list_free(&templates->kinds);
    rx_shapes_free(&templates->table);
    rx_template_list_free(&templates->list);
    rx_line_rows_free(templates->rows);
    rx_text_free(&templates->partial.text);
    rx_text_free(&templates->message);
    rx_text_free(&templates->out);
    rx_text_free(&templates->scratch);
    free(templates->partial.variables.items);
    free(templates->headers.items);
    free(templates->items.items);
    free(templates->workers);
    free(templates->field);
    free(templates);
}

bool rx_templates_fail(relex_templates *self, relex_status status, const char *format, ...)
{
    if (self->report.status != RELEX_OK)
        return false;
    va_list arguments;
    va_start(arguments, format);
    rx_text_vprintf(&self->message, format, arguments);
    va_end(arguments);
    self->report.status = status;
    self->report.message =
        self->message.failed ? relex_status_text(status) : rx_text_string(&self->message);
    return false;
}

const relex_templates_report *relex_templates_get_report(const relex_templates *templates)
{
    return &templates->report;
}

static bool is_unused(relex_templates *self)
{
    return (self->report.lines == 0 && self->report.loaded_lines == 0 && !self->rows) ||
           rx_templates_fail(self, RELEX_ERROR_USAGE, "settings must come before any input");
}

relex_status relex_templates_set_output(relex_templates *templates, relex_templates_format format,
                                        relex_write_fn *write, void *context)
{
    bool is_table = format >= RELEX_TEMPLATES_TSV && format <= RELEX_TEMPLATES_JSONL;
    if (format > RELEX_TEMPLATES_SHAPES ||
        ((templates->flags & RELEX_TEMPLATES_PER_LINE) && !is_table)) {
        rx_templates_fail(templates, RELEX_ERROR_USAGE, "this output has no such format");
    } else if (is_unused(templates)) {
        templates->format = format;
        templates->write = write;
        templates->context = context;
        rx_templates_configure(templates);
    }
    return templates->report.status;
}

relex_status relex_templates_set_kind(relex_templates *templates, const char *kind,
                                      bool is_variable)
{
    relex_symbols *names = is_variable ? templates->kinds.variable : templates->kinds.kept;
    uint32_t index = 0;
    if (is_unused(templates))
        rx_templates_check(templates,
                           relex_symbols_intern(names, kind, strlen(kind), &index) == RELEX_OK);
    return templates->report.status;
}

static relex_scanner *compile_log_spec(void)
{
    const relex_bundled *spec = relex_bundled_find("log");
    relex_options *options = relex_options_new();
    relex_scanner *scanner = NULL;
    if (options && relex_options_set(options, RELEX_OPTION_KEEP_SKIPPED, 1) == RELEX_OK)
        relex_compile(spec->text, spec->size, spec->name, options, &scanner, NULL);
    relex_options_free(options);
    return scanner;
}

relex_status relex_templates_set_field(relex_templates *templates, const char *field,
                                       const relex_scanner *records, const relex_scanner *tokens)
{
    if (templates->tokens)
        rx_templates_fail(templates, RELEX_ERROR_USAGE, "a field can be set only once");
    if (templates->report.status != RELEX_OK || (field && !is_unused(templates)))
        return templates->report.status;
    templates->field = field ? strdup(field) : NULL;
    templates->reads_w3c = field && records && rx_survey_captures(records).has_w3c;
    templates->tokens = tokens ? relex_scanner_retain(tokens) : compile_log_spec();
    bool ok = templates->tokens && (templates->field || !field);
    for (unsigned i = 0; ok && i <= templates->worker_count; i++) {
        rx_template_worker *worker = &templates->workers[i];
        ok = rx_reader_init(&worker->reader) &&
             relex_stream_new(templates->tokens, &worker->stream) == RELEX_OK &&
             relex_stream_set(worker->stream, RELEX_SETTING_MAX_TOKEN_BYTES, 1 << 30) == RELEX_OK;
    }
    rx_templates_check(templates, ok);
    return templates->report.status;
}

bool rx_templates_count(relex_templates *self, const rx_shape *shape)
{
    rx_shape_table *table = &self->table;
    if (self->list.all)
        rx_template_list_free(&self->list);
    self->report.lines += shape->count;
    rx_shape *known = rx_shapes_find(table, shape->hash);
    if (known) {
        known->count += shape->count;
        return true;
    }
    bool has_room = rx_shapes_have_room(table, shape) ||
                    ((!self->report.merges || rx_shapes_condense(table)) &&
                     rx_shapes_forget_rarest(table, &self->report.forgotten_lines));
    return rx_templates_check(self, has_room && rx_shapes_add(table, shape));
}

bool rx_templates_merge(relex_templates *self)
{
    return self->report.status == RELEX_OK &&
           rx_templates_check(self,
                              self->list.all || rx_template_list_make(&self->list, &self->table,
                                                                      self->shaper.style));
}

const relex_template *relex_templates_get(relex_templates *templates, size_t index)
{
    return rx_templates_merge(templates) && index < templates->list.count
               ? &templates->list.ranked[index]->shown
               : NULL;
}

bool rx_templates_flush(relex_templates *self)
{
    if (!self->write)
        rx_templates_fail(self, RELEX_ERROR_USAGE, "no output has been set");
    else if (rx_templates_check(self, !self->out.failed) && self->out.size > 0 &&
             !self->write(self->context, self->out.data, self->out.size))
        rx_templates_fail(self, RELEX_STOPPED, "the output was refused");
    rx_text_truncate(&self->out, 0);
    return self->report.status == RELEX_OK;
}

relex_status relex_templates_write(relex_templates *templates, size_t top)
{
    if (templates->flags & RELEX_TEMPLATES_PER_LINE) {
        rx_line_rows_write_waiting(templates);
    } else if (templates->format == RELEX_TEMPLATES_SHAPES) {
        rx_write_shapes(templates);
    } else if (rx_templates_merge(templates)) {
        size_t count = top > 0 ? RX_MIN(top, templates->list.count) : templates->list.count;
        (templates->format == RELEX_TEMPLATES_GROK ? rx_write_grok : rx_write_summary)(templates,
                                                                                       count);
    }
    rx_templates_flush(templates);
    return templates->report.status;
}
