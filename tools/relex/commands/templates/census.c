/* `work` cuts a batch into lines, and shapes and hashes the whole ones. `commit` joins the first to
 * what the last batch left unfinished, and hands on each line in order. */
#include "commands/templates/census.h"

#include <stdlib.h>
#include <unistd.h>

#include "commands/templates/field.h"
#include "commands/templates/hash.h"
#include "commands/templates/marks.h"
#include "commands/worker.h"
#include "load.h"
#include "records/headers.h"

/* A line's shape and values follow those of the line before it, in their buffers. */
typedef struct shape_summary {
    uint64_t hash;
    uint32_t size, value_count;
} shape_summary;

typedef struct shaping {
    _Alignas(CACHE_LINES) passage passage;
    field_reader field;
    buffer summaries, shapes, values;
} shaping;

typedef struct census_job {
    census *census;
    const run_settings *settings;
    kind_list kinds;
    shaper shaper;
    shaping *workers;
    bool reads_w3c; /* whose records depend on those before, so `commit` does all the work */

    /* For `commit` alone */
    open_line open;
    shaping joined;
    buffer example;
    uint64_t covered;
    w3c_headers headers;
    w3c_header *header; /* of the current file */
} census_job;

static void shape_lines(const census_job *job, shaping *self, const log_line *lines, size_t count)
{
    buffer *values = job->census->printer ? &self->values : NULL;
    shape_summary *summary = (void *)buffer_reserve(&self->summaries, count * sizeof *summary);
    self->shapes.size = self->values.size = 0;
    buffer_reserve(&self->shapes, 0);
    buffer_reserve(&self->values, 0);
    for (const log_line *line = lines; line < lines + count; line++, summary++) {
        size_t start = self->shapes.size;
        size_t first_value = self->values.size;
        add_shape(&job->shaper, line, &self->shapes, values);
        summary->size = (uint32_t)(self->shapes.size - start);
        summary->value_count = (uint32_t)((self->values.size - first_value) / sizeof(value_bounds));
    }

    /* Afterwards, since a wide load of bytes that were just stored in pieces would stall. */
    const char *shape = self->shapes.bytes;
    for (shape_summary *next = summary - count; next < summary; shape += next++->size)
        next->hash = hash_bytes(shape, next->size);
}

static void shape_batch(census_job *job, shaping *self, const relex_batch *batch, uint32_t repeated)
{
    if (job->settings->field)
        field_cut(&self->field, &self->passage, batch, repeated);
    else
        passage_cut(&self->passage, &job->kinds, batch, repeated);
    size_t count = passage_line_count(&self->passage);
    if (count > 2)
        shape_lines(job, self, passage_lines(&self->passage) + 1, count - 2);
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    census_job *job = context;
    if (!job->reads_w3c)
        shape_batch(job, &job->workers[worker], batch, 0);
    return true;
}

static bool hand_on(census_job *job, const shaping *shaped, const log_line *lines, size_t count)
{
    census *census = job->census;
    const shape_summary *summary = (void *)shaped->summaries.bytes;
    const char *shape = shaped->shapes.bytes;
    const value_bounds *values = (void *)shaped->values.bytes;
    for (const log_line *line = lines; line < lines + count; line++) {
        bool lacks_field = job->settings->field && !line->is_field;
        census->lines_without_field += lacks_field && summary->size > 0;
        if (census->table && summary->size > 0) {
            shaped_line counted = {summary->hash, shape, .shape_size = summary->size};
            counted.example = example_of(line, &job->example, &counted.example_size);
            shapes_count(census->table, &counted, 1);
        }
        if (census->printer && (summary->size > 0 || !lacks_field) &&
            !line_printer_add(census->printer, &(marked_line){line, shape, summary->size,
                                                              summary->value_count, values}))
            return false;
        shape += summary->size;
        values += summary++->value_count;
    }
    return true;
}

static bool close_line(census_job *job)
{
    log_line line = open_line_close(&job->open);
    if (job->settings->field)
        field_scan_line(&job->joined.field, &job->joined.passage, &line);
    shape_lines(job, &job->joined, &line, 1);
    return hand_on(job, &job->joined, &line, 1);
}

/* A followed file's turn may end before its last newline, which a rule such as [ \n]+ holds back.
 * That line has been handed on, and the blanks that open the next turn are no line of their own. */
static bool ends_earlier_line(const census_job *job, const relex_batch *batch,
                              const log_line *first)
{
    if (!job->settings->input.follow || !job->settings->per_line || job->open.text.size > 0 ||
        job->settings->field)
        return false;
    uint32_t at = first->start;
    while (at < first->end && is_blank(first->text[at]))
        at++;
    return at == first->end && relex_batch_columns(batch)[0] > 1;
}

static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    census_job *job = context;
    shaping *self = &job->workers[worker];
    uint32_t repeated = repeated_bytes(batch, &job->covered);
    self->field.header = job->header;
    if (job->reads_w3c || (repeated > 0 && !job->settings->input.has_patterns))
        shape_batch(job, self, batch, repeated);
    const log_line *lines = passage_lines(&self->passage);
    size_t count = passage_line_count(&self->passage);
    bool has_first = !ends_earlier_line(job, batch, &lines[0]);
    if (has_first)
        open_line_extend(&job->open, &lines[0]);
    if (count == 1)
        return true;
    if ((has_first && !close_line(job)) || (count > 2 && !hand_on(job, self, lines + 1, count - 2)))
        return false;
    open_line_extend(&job->open, &lines[count - 1]);
    return true;
}

static bool begin_file(void *context, const struct input_file *file)
{
    census_job *job = context;
    const struct input_settings *input = &job->settings->input;
    if (!input->follow) /* which comes back to a file many times */
        w3c_headers_free(&job->headers);
    if (job->reads_w3c)
        job->header = w3c_header_of(&job->headers, input, file->name);
    return !job->census->printer || line_printer_begin_file(job->census->printer, file->name);
}

static void recall(void *context, const char *lines, size_t size)
{
    const census_job *job = context;
    w3c_recall(job->header, lines, size);
}

static bool end_file(void *context)
{
    census_job *job = context;
    job->covered = 0;
    return job->open.text.size == 0 || close_line(job);
}

static void finish_shaping(census *census, shaping *self)
{
    census->has_inner_fields |= self->field.saw_inner_field;
    passage_free(&self->passage);
    field_reader_free(&self->field);
    buffer_free(&self->summaries);
    buffer_free(&self->shapes);
    buffer_free(&self->values);
}

/* Most runs need only a line's start: LONGEST_LINE bytes, a CR, and one that shows the cut. */
static uint32_t room_for_a_line(const run_settings *settings)
{
    return settings->per_line || settings->field ? 256 << 20 : LONGEST_LINE + 2;
}

static exit_status run_job(census_job *job, run_settings *reading, const relex_scanner *scanner,
                           const relex_scanner *value_scanner)
{
    job->workers = workers_new(reading, sizeof *job->workers);
    unsigned threads = reading->input.threads;
    kind_list_init(&job->kinds, job->settings);
    job->shaper = (shaper){job->census->style, job->census->tells_forms, job->kinds.none};
    job->open.room = room_for_a_line(job->settings);
    job->reads_w3c = value_scanner && survey_captures(scanner, NULL).has_w3c;
    for (unsigned i = 0; value_scanner && i <= threads; i++) {
        field_reader *reader = i < threads ? &job->workers[i].field : &job->joined.field;
        field_reader_init(reader, &job->kinds, value_scanner);
    }
    struct input_sink sink = {.context = job,
                              .begin_file = begin_file,
                              .work = work,
                              .commit = commit,
                              .flush = flush_output,
                              .end_file = end_file,
                              .expects_lines = true,
                              .recall = job->reads_w3c ? recall : NULL};
    exit_status status = scan_inputs_with(reading, scanner, &sink);

    for (unsigned i = 0; i < threads; i++)
        finish_shaping(job->census, &job->workers[i]);
    finish_shaping(job->census, &job->joined);
    free(job->workers);
    open_line_free(&job->open);
    buffer_free(&job->example);
    w3c_headers_free(&job->headers);
    kind_list_free(&job->kinds);
    return status;
}

exit_status take_census(const run_settings *settings, census *self)
{
    run_settings reading = *settings;
    reading.input.positions = settings->per_line;
    if (settings->field) /* the kinds that options name are those of the values */
        reading.kinds = reading.kept = (name_list){0};
    else if (strcmp(settings->spec, "auto") == 0 && access("auto", F_OK) != 0)
        reading.spec = "log"; /* a record spec would make one variable of each line */

    relex_scanner *scanner = load_scanner(&reading);
    relex_scanner *value_scanner = NULL;
    if (scanner && settings->field && field_can_exist(scanner, settings->field))
        value_scanner = load_value_scanner(settings);
    census_job job = {self, .settings = settings};
    exit_status status = scanner && (value_scanner || !settings->field)
                             ? run_job(&job, &reading, scanner, value_scanner)
                             : STATUS_TROUBLE;
    relex_scanner_release(value_scanner);
    relex_scanner_release(scanner);
    return status;
}
