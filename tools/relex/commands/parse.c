/* relex parse: a JSON object for each token, and one for each run of unmatched text.
 *
 * A run ends at a match, or after a newline, so that it never spans the cut between two ranges.
 * Unmatched tokens at either end of a batch may belong to a neighbour's run: `work` leaves them to
 * `commit`. Skipped matches are delivered, because they end a run as soon as they are read.
 *
 * Patterns have no runs: each of their tokens is a whole record, matched or not. */
#include <inttypes.h>
#include <stdlib.h>

#include "commands/commands.h"
#include "commands/json_captures.h"
#include "commands/json_fields.h"
#include "commands/mismatch.h"
#include "commands/worker.h"
#include "escape.h"
#include "output.h"

/* A longer run is written out in pieces, so that memory stays bounded. */
enum { LONG_RUN = 1 << 20 };

static const char UNMATCHED_OPENING[] = "{\"_kind\":\"unmatched\",\"text\":\"";

typedef struct unmatched_run {
    buffer held;  /* the bytes not written yet */
    uint64_t end; /* the offset after them */
    bool open;    /* its record has been begun in the output */
    uint64_t run_count, byte_count;
} unmatched_run;

typedef struct parse_worker {
    worker_base base;
    relex_fields *fields;
    json_scratch scratch;
    unmatched_run run;
    size_t first, last; /* the tokens that `work` has formatted */
} parse_worker;

typedef struct parse_job {
    const run_settings *settings;
    parse_worker *workers;
    unmatched_run run; /* the one that spans batches */
    buffer run_text;
    buffer ending; /* of each object: its file, and the brace */
} parse_job;

static void write_run(unmatched_run *run, size_t size, buffer *out)
{
    if (!run->open)
        buffer_add_string(out, UNMATCHED_OPENING);
    run->open = true;
    buffer_add_escaped(out, ESCAPE_JSON, run->held.bytes, size);
    run->byte_count += size;
    run->held.size -= size;
    memmove(run->held.bytes, run->held.bytes + size, run->held.size);
}

static inline void end_run(const parse_job *job, unmatched_run *run, buffer *out)
{
    if (run->held.size == 0 && !run->open)
        return;
    write_run(run, run->held.size, out);
    buffer_add_string(out, "\"");
    buffer_add(out, job->ending.bytes, job->ending.size);
    run->open = false;
    run->run_count++;
}

static void extend_run(const parse_job *job, unmatched_run *run, const token_columns *tokens,
                       size_t index, buffer *out)
{
    const char *text = tokens->text + tokens->starts[index];
    size_t size = tokens->ends[index] - tokens->starts[index];
    if (tokens->offset + tokens->starts[index] != run->end) /* a dropped token lay between */
        end_run(job, run, out);
    buffer_add(&run->held, text, size);
    run->end = tokens->offset + tokens->ends[index];
    if (size > 0 && text[size - 1] == '\n')
        end_run(job, run, out);
    else if (run->held.size >= LONG_RUN)
        write_run(run, whole_characters(run->held.bytes, run->held.size), out);
}

static void make_label(const void *context, const relex_scanner *scanner, rule_label *label)
{
    (void)scanner;
    label->chosen = !label->rule->skipped || settings_get_library(context, RELEX_OPTION_NO_ACTIONS);
    buffer_add_between(&label->text, "{\"_kind\":\"", ESCAPE_JSON, label->rule->kind_name, "\"");
}

static inline bool is_unmatched(const rule_label *label)
{
    return label->rule->kind == 0;
}

static void add_members(parse_worker *self, rule_label *label, const char *text, size_t size,
                        const char *readable_end)
{
    const relex_scanner *scanner = self->base.scanner;
    if (label->rule->decodes) {
        const relex_field *list = NULL;
        size_t count = 0;
        if (relex_fields_extract(self->fields, scanner, label->number, text, size, &list, &count) !=
            RELEX_OK)
            allocated(NULL);
        add_json_fields(&self->base.out, &self->scratch, list, count, text, readable_end);
    } else if (label->rule->capture_count > 0) {
        if (label->keys.count == 0)
            label->keys = json_keys_of(scanner, label->number);
        const uint32_t *bounds = NULL;
        if (relex_fields_locate(self->fields, scanner, label->number, text, size, &bounds) !=
            RELEX_OK)
            allocated(NULL);
        add_json_captures(&self->base.out, &label->keys, bounds, text, readable_end);
    }
}

static inline void add_object(const parse_job *job, parse_worker *self, const token_columns *tokens,
                              size_t index)
{
    buffer *out = &self->base.out;
    rule_label *label = &self->base.labels[tokens->rules[index]];
    buffer_end_at(out, put_buffer(buffer_reserve(out, label->text.size), &label->text));
    add_members(self, label, tokens->text + tokens->starts[index],
                tokens->ends[index] - tokens->starts[index], tokens->text_end);
    buffer_end_at(out, put_buffer(buffer_reserve(out, job->ending.size), &job->ending));
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    const parse_job *job = context;
    parse_worker *self = &job->workers[worker];
    const rule_label *labels = worker_labels(&self->base, batch, make_label, job->settings);
    const token_columns tokens = columns_of(batch);

    self->first = 0;
    self->last = tokens.count;
    while (self->first < self->last && is_unmatched(&labels[tokens.rules[self->first]]))
        self->first++;
    while (self->first < self->last && is_unmatched(&labels[tokens.rules[self->last - 1]]))
        self->last--;

    for (size_t i = self->first; i < self->last; i++) {
        const rule_label *label = &labels[tokens.rules[i]];
        if (is_unmatched(label)) {
            extend_run(job, &self->run, &tokens, i, &self->base.out);
            continue;
        }
        end_run(job, &self->run, &self->base.out);
        if (label->chosen)
            add_object(job, self, &tokens, i);
    }
    return true;
}

static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    parse_job *job = context;
    parse_worker *self = &job->workers[worker];
    const token_columns tokens = columns_of(batch);
    for (size_t i = 0; i < self->first; i++)
        extend_run(job, &job->run, &tokens, i, &job->run_text);
    if (self->first < self->last)
        end_run(job, &job->run, &job->run_text);
    output_drain(&job->run_text);
    output_drain(&self->base.out);
    for (size_t i = self->last; i < tokens.count; i++)
        extend_run(job, &job->run, &tokens, i, &job->run_text);
    return output_drain(&job->run_text);
}

static void add_unmatched_record(const parse_job *job, parse_worker *self,
                                 const token_columns *tokens, size_t index)
{
    buffer *out = &self->base.out;
    const char *text = tokens->text + tokens->starts[index];
    size_t size = tokens->ends[index] - tokens->starts[index];
    buffer_add_string(out, UNMATCHED_OPENING);
    buffer_add_escaped(out, ESCAPE_JSON, text, size);
    buffer_add_string(out, "\"");
    if (job->settings->explain)
        add_json_mismatch(out, self->base.scanner, text, size);
    buffer_add(out, job->ending.bytes, job->ending.size);
    self->run.run_count++;
    self->run.byte_count += size;
}

static bool work_on_records(void *context, unsigned worker, const relex_batch *batch)
{
    const parse_job *job = context;
    parse_worker *self = &job->workers[worker];
    worker_labels(&self->base, batch, make_label, job->settings);
    const token_columns tokens = columns_of(batch);
    for (size_t i = 0; i < tokens.count; i++) {
        if (tokens.rules[i] == 0)
            add_unmatched_record(job, self, &tokens, i);
        else
            add_object(job, self, &tokens, i);
    }
    return true;
}

static bool commit_records(void *context, unsigned worker, const relex_batch *batch)
{
    (void)batch;
    parse_job *job = context;
    return output_drain(&job->workers[worker].base.out);
}

static bool begin_file(void *context, const struct input_file *file)
{
    parse_job *job = context;
    job->ending.size = 0;
    if (settings_name_files(job->settings))
        buffer_add_between(&job->ending, ",\"_file\":\"", ESCAPE_JSON, file->name, "\"");
    buffer_add_string(&job->ending, "}\n");
    return true;
}

static bool end_file(void *context)
{
    parse_job *job = context;
    end_run(job, &job->run, &job->run_text);
    return output_drain(&job->run_text);
}

exit_status parse_command(run_settings *settings)
{
    bool has_patterns = settings->input.has_patterns;
    settings_set_library(settings, RELEX_OPTION_KEEP_SKIPPED, !has_patterns);
    parse_job job = {.settings = settings, .workers = workers_new(settings, sizeof *job.workers)};
    for (unsigned i = 0; i < settings->input.threads; i++)
        job.workers[i].fields = allocated(relex_fields_new());
    struct input_sink sink = {&job,
                              begin_file,
                              has_patterns ? work_on_records : work,
                              has_patterns ? commit_records : commit,
                              flush_output,
                              .end_file = end_file,
                              .expects_lines = true};
    exit_status status = scan_inputs(settings, &sink);

    uint64_t runs = job.run.run_count;
    uint64_t bytes = job.run.byte_count;
    for (parse_worker *self = job.workers; self < job.workers + settings->input.threads; self++) {
        runs += self->run.run_count;
        bytes += self->run.byte_count;
        buffer_free(&self->run.held);
        relex_fields_free(self->fields);
        json_scratch_free(&self->scratch);
        worker_free(&self->base);
    }
    if (output_flush() && runs > 0)
        say("%" PRIu64 " unmatched record%s, %" PRIu64 " byte%s in all%s", runs,
            runs == 1 ? "" : "s", bytes, bytes == 1 ? "" : "s",
            has_patterns && !settings->explain ? "; --explain shows where the patterns failed"
                                               : "");
    free(job.workers);
    buffer_free(&job.run.held);
    buffer_free(&job.run_text);
    buffer_free(&job.ending);
    return status;
}
