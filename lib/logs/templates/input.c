/* From batches and messages to counted shapes.
 *
 * `work` cuts a batch into lines, and shapes and hashes the whole ones, on many threads at once.
 * `commit` joins the first to what the last batch left unfinished, and counts each line in order.
 */
#include "logs/templates/templates.h"

/* A line's shape and values follow those of the line before it, in the worker's texts. */
typedef struct rx_shaped_line {
    uint64_t hash;
    uint32_t size, value_count;
} rx_shaped_line;

/* ---- One field ----
 *
 * A record gives one line, the first of its field. Text that is in no record with the field gives
 * its own lines, so that nothing is left out. All these lines are copied into the worker's text. */

static bool begin_line(rx_template_worker *worker, uint64_t number)
{
    rx_text_append(&worker->text, "\n", 1);
    uint32_t start = (uint32_t)worker->text.size;
    return RX_PUSH(&worker->cut.lines,
                   (rx_log_line){.start = start, .end = start, .number = number});
}

static rx_log_line *last_line(const rx_template_worker *worker)
{
    return &worker->cut.lines.items[worker->cut.lines.count - 1];
}

/* Adds the text's first line to the worker's last, and returns where it ends. */
static const char *extend_line(rx_template_worker *worker, const char *text, const char *end)
{
    const char *newline = memchr(text, '\n', (size_t)(end - text));
    rx_text_append(&worker->text, text, (size_t)((newline ? newline : end) - text));
    last_line(worker)->end = (uint32_t)worker->text.size;
    return newline ? newline : end;
}

static bool add_other_text(rx_template_worker *worker, const char *text, const char *end,
                           uint64_t number)
{
    if (last_line(worker)->start == last_line(worker)->end)
        last_line(worker)->number = number;
    for (; (text = extend_line(worker, text, end)) < end; text++)
        if (!begin_line(worker, ++number))
            return false;
    return true;
}

static bool add_record(rx_template_worker *worker, const char *text, const char *end,
                       uint64_t number, bool is_field)
{
    while (text < end && (*text == '\n' || *text == '\r'))
        text++;
    if (!begin_line(worker, number))
        return false;
    extend_line(worker, text, end);
    last_line(worker)->is_field = is_field;
    return begin_line(worker, number);
}

/* A field that was decoded does not lie in the record's text. */
static bool ends_its_line(const relex_field *field, const char *record, const char *end)
{
    uintptr_t offset = (uintptr_t)field->text - (uintptr_t)record;
    if (offset > (uintptr_t)(end - record))
        return false;
    const char *after = record + offset + field->size;
    while (after < end && *after != '\n' && rx_has_role(*after, RX_SPACING))
        after++;
    return after == end || *after == '\n';
}

static bool find_field(const relex_templates *self, rx_reader *reader, const relex_batch *batch,
                       size_t index, const relex_field **field)
{
    const relex_scanner *scanner = relex_batch_scanner(batch);
    uint32_t rule = relex_batch_rules(batch)[index];
    if (relex_scanner_rule(scanner, rule)->capture_count == 0)
        return true;
    const relex_field *fields = NULL;
    size_t count = 0;
    rx_w3c_header *header = self->headers.count > 0 ? &self->headers.items[self->input] : NULL;
    relex_status status = relex_fields_extract_token(reader->fields, batch, index, &fields, &count);
    if (status == RELEX_OK)
        status = rx_reader_settle(reader, header, scanner, rule, &fields, &count);
    *field = status == RELEX_OK ? rx_find_field(fields, count, self->field) : NULL;
    return status != RELEX_ERROR_MEMORY;
}

/* As rx_lines_cut, but the first and the last line come without variables. */
static bool cut_fields(relex_templates *self, rx_template_worker *worker, const relex_batch *batch,
                       uint32_t repeated)
{
    const char *text = relex_batch_text(batch);
    const uint32_t *starts = relex_batch_starts(batch);
    const uint32_t *ends = relex_batch_ends(batch);
    const uint64_t *numbers = relex_batch_lines(batch);
    worker->text.size = worker->cut.lines.count = 0;
    bool ok = begin_line(worker, 0);
    for (size_t i = 0, count = relex_batch_count(batch); ok && i < count; i++) {
        uint64_t number = numbers ? numbers[i] : 0;
        const relex_field *field = NULL;
        if (!find_field(self, &worker->reader, batch, i, &field))
            return false;
        if (field) {
            ok = add_record(worker, field->text, field->text + field->size, number, true);
            worker->saw_inner_field |= !ends_its_line(field, text + starts[i], text + ends[i]);
        } else if (self->flags & RELEX_TEMPLATES_PATTERNS) {
            ok = add_record(worker, text + starts[i], text + ends[i], number, false);
        } else {
            uint32_t fresh = i > 0 ? ends[i - 1] : starts[0] + repeated;
            ok = add_other_text(worker, text + RX_MIN(fresh, ends[i]), text + ends[i], number);
        }
    }
    if (!ok || !rx_text_reserve(&worker->text, RX_LINE_SLACK) || worker->text.failed)
        return false;
    size_t count = worker->cut.lines.count;
    for (size_t i = 0; i < count; i++)
        worker->cut.lines.items[i].text = worker->text.data;
    return count <= 2 || rx_lines_scan(&worker->cut, &self->kinds, worker->stream,
                                       worker->cut.lines.items + 1, count - 2);
}

/* ---- Shaping and counting ---- */

static bool shape_lines(const relex_templates *self, rx_template_worker *worker,
                        const rx_log_line *lines, size_t count)
{
    rx_text *values = self->flags & RELEX_TEMPLATES_PER_LINE ? &worker->values : NULL;
    worker->shapes.size = worker->values.size = 0;
    if (!RX_RESERVE(&worker->shaped, count) || !rx_text_reserve(&worker->shapes, 0) ||
        !rx_text_reserve(&worker->values, 0))
        return false;
    rx_shaped_line *shaped = worker->shaped.items;
    for (size_t i = 0; i < count; i++) {
        size_t start = worker->shapes.size;
        size_t first_value = worker->values.size;
        rx_append_shape(&self->shaper, &lines[i], &worker->shapes, values);
        shaped[i].size = (uint32_t)(worker->shapes.size - start);
        shaped[i].value_count =
            (uint32_t)((worker->values.size - first_value) / sizeof(rx_variable));
    }

    /* Afterwards, since a wide load of bytes that were just stored in pieces would stall. */
    const char *shape = worker->shapes.data;
    for (size_t i = 0; i < count; shape += shaped[i++].size)
        shaped[i].hash = rx_hash(&self->table.key, shape, shaped[i].size);
    return !worker->shapes.failed && !worker->values.failed;
}

static bool count_lines(relex_templates *self, const rx_template_worker *worker,
                        const rx_log_line *lines, size_t count)
{
    const bool has_rows = self->flags & RELEX_TEMPLATES_PER_LINE;
    const bool counts = !has_rows || rx_line_rows_must_wait(self);
    const char *text = worker->shapes.data;
    const rx_variable *values = (void *)worker->values.data;
    for (size_t i = 0; i < count; i++) {
        const rx_shaped_line *shaped = &worker->shaped.items[i];
        rx_shape shape = {{text, .size = shaped->size, .count = 1}, .hash = shaped->hash};
        bool lacks_field = self->field && !lines[i].is_field;
        self->report.lines_without_field += lacks_field && shaped->size > 0;
        shape.shown.example = rx_line_example(&lines[i], &self->scratch, &shape.shown.example_size);
        if (counts && shaped->size > 0 && !rx_templates_count(self, &shape))
            return false;
        if (has_rows && (shaped->size > 0 || !lacks_field) &&
            !rx_line_rows_add(self, &lines[i], &shape, values, shaped->value_count))
            return false;
        text += shaped->size;
        values += shaped->value_count;
    }
    return rx_templates_check(self, !self->scratch.failed);
}

static bool extend_partial_line(relex_templates *self, const rx_log_line *piece, bool is_scanned)
{
    /* Most runs need only a line's start: RX_LONGEST_LINE bytes, a CR, and one that shows the cut.
     */
    uint32_t room =
        (self->flags & RELEX_TEMPLATES_PER_LINE) || !is_scanned ? 256 << 20 : RX_LONGEST_LINE + 2;
    return rx_templates_check(self, rx_partial_line_extend(&self->partial, piece, room));
}

/* Shapes the partial line, in the last worker. */
static bool shape_partial_line(relex_templates *self, rx_log_line *line, bool is_scanned)
{
    rx_template_worker *worker = &self->workers[self->worker_count];
    *line = rx_partial_line_take(&self->partial);
    return rx_templates_check(
        self, (is_scanned || rx_lines_scan(&worker->cut, &self->kinds, worker->stream, line, 1)) &&
                  shape_lines(self, worker, line, 1));
}

static bool count_partial_line(relex_templates *self)
{
    rx_log_line line;
    return shape_partial_line(self, &line, !self->field) &&
           count_lines(self, &self->workers[self->worker_count], &line, 1);
}

/* ---- Batches ---- */

/* Leaves `shaped_end` 0 if memory runs out. */
static void shape_batch(relex_templates *self, rx_template_worker *worker, const relex_batch *batch,
                        uint32_t repeated)
{
    worker->shaped_end = 0;
    if (!(self->field ? cut_fields(self, worker, batch, repeated)
                      : rx_lines_cut(&worker->cut, &self->kinds, batch, repeated)))
        return;
    /* Nothing past a batch may be read, so `commit` copies the lines that end near its end. */
    const rx_log_line *lines = worker->cut.lines.items;
    size_t end = RX_MAX(worker->cut.lines.count - 1, 1);
    while (!self->field && end > 1 && last_line(worker)->end - lines[end - 1].end < RX_LINE_SLACK)
        end--;
    if (shape_lines(self, worker, lines + 1, end - 1))
        worker->shaped_end = end;
}

bool relex_templates_work(void *templates, unsigned worker, const relex_batch *batch)
{
    relex_templates *self = templates;
    if (worker < self->worker_count && !self->reads_w3c)
        shape_batch(self, &self->workers[worker], batch, 0);
    return true;
}

/* An input that is followed may pause before its last newline, which a rule such as [ \n]+ holds
 * back. That line has had its row, so the blanks that come first after the pause are no line. */
static bool ends_earlier_line(const relex_templates *self, const relex_batch *batch,
                              const rx_log_line *first)
{
    uint32_t at = first->start;
    while (at < first->end && rx_has_role(first->text[at], RX_SPACING))
        at++;
    return self->covered == 0 && !self->field && at == first->end && relex_batch_columns(batch) &&
           relex_batch_columns(batch)[0] > 1;
}

bool relex_templates_commit(void *templates, unsigned worker, const relex_batch *batch)
{
    relex_templates *self = templates;
    if (worker >= self->worker_count)
        return rx_templates_fail(self, RELEX_ERROR_USAGE, "there are only %u workers",
                                 self->worker_count);
    /* After yymore() a token repeats the text of the one before it, which may be in the last batch.
     */
    uint64_t start = relex_batch_offset(batch) + relex_batch_starts(batch)[0];
    uint64_t end =
        relex_batch_offset(batch) + relex_batch_ends(batch)[relex_batch_count(batch) - 1];
    uint32_t repeated =
        start < self->covered && self->covered <= end ? (uint32_t)(self->covered - start) : 0;
    rx_template_worker *own = &self->workers[worker];
    if (self->reads_w3c || (repeated > 0 && !(self->flags & RELEX_TEMPLATES_PATTERNS)))
        shape_batch(self, own, batch, repeated);
    if (!rx_templates_check(self, own->shaped_end > 0))
        return false;
    self->has_inner_fields |= own->saw_inner_field;

    const rx_log_line *lines = own->cut.lines.items;
    size_t last = own->cut.lines.count - 1;
    bool ok =
        ends_earlier_line(self, batch, lines) ||
        (extend_partial_line(self, lines, !self->field) && (last == 0 || count_partial_line(self)));
    self->covered = end;
    ok = ok && count_lines(self, own, lines + 1, own->shaped_end - 1);
    for (size_t i = own->shaped_end; ok && i <= last; i++)
        ok = extend_partial_line(self, &lines[i], !self->field) &&
             (i == last || count_partial_line(self));
    return ok;
}

relex_status relex_templates_begin_input(relex_templates *templates, const char *name)
{
    if (templates->reads_w3c)
        rx_templates_check(templates,
                           relex_symbols_intern(templates->input_names, name, strlen(name),
                                                &templates->input) == RELEX_OK &&
                               (templates->input < templates->headers.count ||
                                RX_PUSH(&templates->headers, (rx_w3c_header){0})));
    if (templates->report.status == RELEX_OK && (templates->flags & RELEX_TEMPLATES_PER_LINE))
        rx_line_rows_begin_input(templates, name);
    return templates->report.status;
}

void relex_templates_recall(void *templates, const char *lines, size_t size)
{
    relex_templates *self = templates;
    if (self->input < self->headers.count)
        rx_w3c_recall(&self->headers.items[self->input], lines, size);
}

relex_status relex_templates_end_input(relex_templates *templates)
{
    templates->covered = 0;
    if (templates->report.status == RELEX_OK && templates->partial.text.size > 0)
        count_partial_line(templates);
    return templates->report.status;
}

/* ---- Messages ---- */

static bool shape_message(relex_templates *self, const char *text, size_t size, rx_log_line *line)
{
    if (self->partial.text.size > 0)
        return rx_templates_fail(self, RELEX_ERROR_USAGE,
                                 "a message must not come within an input");
    while (size > 0 && (*text == '\n' || *text == '\r')) {
        text++;
        size--;
    }
    const char *newline = size > 0 ? memchr(text, '\n', size) : NULL;
    *line = (rx_log_line){
        size > 0 ? text : "",
        .end = (uint32_t)RX_MIN(newline ? (size_t)(newline - text) : size, UINT32_MAX)};
    return self->report.status == RELEX_OK &&
           (self->workers->stream || rx_templates_open_streams(self)) &&
           extend_partial_line(self, line, false) && shape_partial_line(self, line, false);
}

relex_status relex_templates_add(relex_templates *templates, const char *text, size_t size)
{
    rx_log_line line;
    if (shape_message(templates, text, size, &line)) {
        line.number = ++templates->messages;
        line.is_field = true;
        count_lines(templates, &templates->workers[templates->worker_count], &line, 1);
    }
    return templates->report.status;
}

const relex_template *relex_templates_find(relex_templates *templates, const char *text,
                                           size_t size)
{
    rx_log_line line;
    if (!shape_message(templates, text, size, &line) || !rx_templates_merge(templates))
        return NULL;
    const rx_template_worker *worker = &templates->workers[templates->worker_count];
    rx_shape_items *items = templates->report.merges ? &templates->items : NULL;
    rx_template *found = NULL;
    if (worker->shapes.size > 0)
        rx_templates_check(
            templates, (!items || rx_items_read(items, worker->shapes.data, worker->shapes.size)) &&
                           rx_template_list_find(&templates->list, &templates->table,
                                                 worker->shaped.items->hash, items, &found));
    return found ? &found->shown : NULL;
}
