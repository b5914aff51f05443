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

bool rx_templates_open_streams(relex_templates *self)
{
    const relex_bundled *log = relex_bundled_find("log");
    relex_options *options = self->tokens ? NULL : relex_options_new();
    if (options && relex_options_set(options, RELEX_OPTION_KEEP_SKIPPED, 1) == RELEX_OK)
        relex_compile(log->text, log->size, log->name, options, &self->tokens, NULL);
    relex_options_free(options);
    bool ok = self->tokens;
    for (rx_template_worker *at = self->workers; ok && at <= self->workers + self->worker_count;
         at++)
        ok = rx_reader_init(&at->reader) &&
             relex_stream_new(self->tokens, &at->stream) == RELEX_OK &&
             relex_stream_set(at->stream, RELEX_SETTING_MAX_TOKEN_BYTES, 1 << 30) == RELEX_OK;
    return rx_templates_check(self, ok);
}

static bool are_valid(const relex_templates_settings *settings)
{
    unsigned flags = settings->flags;
    bool is_table =
        settings->format >= RELEX_TEMPLATES_TSV && settings->format <= RELEX_TEMPLATES_JSONL;
    return !((flags & RELEX_TEMPLATES_MERGE) && (flags & RELEX_TEMPLATES_EXACT)) &&
           settings->format <= RELEX_TEMPLATES_SHAPES &&
           (is_table || !(flags & RELEX_TEMPLATES_PER_LINE));
}

relex_status relex_templates_new(const relex_templates_settings *settings,
                                 relex_templates **templates)
{
    relex_templates *self = *templates = are_valid(settings) ? malloc(sizeof *self) : NULL;
    if (!self)
        return are_valid(settings) ? RELEX_ERROR_MEMORY : RELEX_ERROR_USAGE;
    *self = (relex_templates){
        settings->flags,
        settings->max_memory,
        settings->format,
        settings->write,
        settings->context,
        .field = settings->field ? strdup(settings->field) : NULL,
        .tokens = settings->tokens ? relex_scanner_retain(settings->tokens) : NULL,
        .reads_w3c =
            settings->field && settings->records && rx_survey_captures(settings->records).has_w3c,
        .worker_count = RX_MAX(settings->workers, 1),
        .input_names = relex_symbols_new(NULL, 0),
        .report = {.message = "", .merges = !(settings->flags & RELEX_TEMPLATES_EXACT)}};
    size_t size = ((size_t)self->worker_count + 1) * sizeof *self->workers;
    if ((self->workers = aligned_alloc(_Alignof(rx_template_worker), size)))
        memset(self->workers, 0, size);
    bool ok = rx_kind_list_init(&self->kinds, settings) && self->workers && self->input_names &&
              (!settings->field || (self->field && rx_templates_open_streams(self)));
    if (!ok || getentropy(&self->table.key, sizeof self->table.key) != 0) {
        relex_templates_free(self);
        *templates = NULL;
        return ok ? RELEX_ERROR_IO : RELEX_ERROR_MEMORY;
    }
    self->shaper = (rx_shaper){.splits_requests = true, .no_kind = self->kinds.none};
    rx_templates_configure(self);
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

bool rx_templates_count(relex_templates *self, const rx_shape *shape)
{
    rx_shape_table *table = &self->table;
    if (self->list.all)
        rx_template_list_free(&self->list);
    self->report.lines += shape->shown.count;
    rx_shape *known = rx_shapes_find(table, shape->hash);
    if (known) {
        known->shown.count += shape->shown.count;
        return true;
    }
    bool has_room = table->shapes.count == 0 ||
                    table->used + rx_shape_cost(shape) <= table->bound ||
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
