/* Takes batches of tokens to the output.
 *
 * Unmatched tokens at either end of a batch may belong to a neighbour's run: `work` leaves them to
 * `commit`. Skipped matches are delivered, because they end a run as soon as they are read.
 * Patterns have no runs: each of their tokens is a whole record, matched or not.
 *
 * Where a record depends on those before it (for its year, its W3C columns or its first parts),
 * `work` leaves the whole batch to `commit`, and only the scanning is spread over the threads. */
#include <stdlib.h>

#include "commands/parse/job.h"
#include "escape.h"
#include "output.h"
#include "json/captures.h"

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

static log_record record_of(const parse_worker *self, const token_columns *tokens, size_t index)
{
    return (log_record){self->base.scanner,
                        tokens->rules[index],
                        tokens->text + tokens->starts[index],
                        tokens->ends[index] - tokens->starts[index],
                        .readable_end = tokens->text_end,
                        .batch = tokens->batch,
                        .index = index};
}

/* For a token that matched, but proved to be no record. */
static void reject(parse_worker *self, const log_record *record)
{
    size_t size = record->size;
    while (size > 0 && (record->text[size - 1] == '\n' || record->text[size - 1] == '\r'))
        size--;
    reject_record(&self->unmatched, record->text, size);
}

/* ---- Plain JSON: the fast way, from a token's captures straight to its object ---- */

static inline void begin_object(parse_worker *self, const rule_label *label)
{
    buffer *out = &self->base.out;
    buffer_end_at(out, put_buffer(buffer_reserve(out, label->text.size), &label->text));
    self->record_count++;
}

static inline void end_object(const parse_job *job, parse_worker *self)
{
    buffer *out = &self->base.out;
    buffer_end_at(out, put_buffer(buffer_reserve(out, job->form.ending.size), &job->form.ending));
}

static void add_decoded_object(const parse_job *job, parse_worker *self, const rule_label *label,
                               const token_columns *tokens, size_t index)
{
    log_record record = record_of(self, tokens, index);
    if (!read_record(&self->reader, NULL, &record)) {
        reject(self, &record);
        return;
    }
    begin_object(self, label);
    add_json_fields(&self->base.out, &self->printer.members, record.fields, record.count,
                    record.text, record.readable_end);
    end_object(job, self);
}

static inline void add_object(const parse_job *job, parse_worker *self, rule_label *label,
                              const token_columns *tokens, size_t index)
{
    if (label->rule->decodes) {
        add_decoded_object(job, self, label, tokens, index);
        return;
    }
    begin_object(self, label);
    if (label->rule->capture_count > 0) {
        const char *text = tokens->text + tokens->starts[index];
        if (label->keys.count == 0)
            label->keys = json_keys_of(self->base.scanner, label->number);
        const uint32_t *bounds = NULL;
        if (relex_fields_locate_token(self->reader.fields, tokens->batch, index, &bounds) !=
            RELEX_OK)
            allocated(NULL);
        add_json_captures(&self->base.out, &label->keys, bounds, text, tokens->text_end);
    }
    end_object(job, self);
}

/* ---- Any other output: a list of fields, which passes through each step that was asked for ----
 */

static void finish_record(parse_job *job, parse_worker *self, log_record *record, json_keys *keys)
{
    if (job->times.is_wanted)
        turn_times(&self->times, &job->times, &job->history->dates, record);
    print_record(&self->printer, record, keys);
    self->record_count++;
}

/* Its first part may be of another rule than the current token, or even of another scanner. */
static void finish_joined_record(parse_job *job, parse_worker *self, log_record *record)
{
    json_keys keys = {0};
    finish_record(job, self, record, &keys);
    json_keys_free(&keys);
}

/* A run that begins within a file has not seen the directives that hold there. */
static w3c_header *header_of_file(parse_job *job)
{
    const struct input_settings *input = &job->settings->input;
    file_history *history = job->history;
    if (!history->has_looked_back && input->range.given)
        w3c_look_back(&history->header, job->form.file.bytes, input->range.start);
    history->has_looked_back = true;
    return &history->header;
}

static void add_record(parse_job *job, parse_worker *self, rule_label *label,
                       const token_columns *tokens, size_t index)
{
    log_record record = record_of(self, tokens, index);
    bool is_read =
        read_record(&self->reader, self->reads_w3c ? header_of_file(job) : NULL, &record);
    if (!label->chosen)
        return;
    if (!is_read) {
        reject(self, &record);
        return;
    }
    join_result result = job->settings->join_partial
                             ? join_partial(&job->joiner, &job->history->partial, &record)
                             : RECORD_IS_WHOLE;
    if (result == RECORD_IS_WHOLE)
        finish_record(job, self, &record, &label->keys);
    else if (result == RECORD_IS_JOINED)
        finish_joined_record(job, self, &record);
}

/* ---- Batches ---- */

static bool needs_history(const parse_job *job, const parse_worker *self)
{
    return self->reads_w3c || job->settings->join_partial || job->times.rules.first_year != 0;
}

/* Inlined with a constant `is_plain`, it gives the fast way a loop of its own. */
__attribute__((always_inline)) static inline void
add_tokens(parse_job *job, parse_worker *self, const token_columns *tokens, bool is_plain)
{
    bool has_runs = !job->settings->input.has_patterns;
    for (size_t i = self->first, last = self->last; i < last; i++) {
        rule_label *label = &self->base.labels[tokens->rules[i]];
        if (is_unmatched(label) && has_runs) {
            extend_run(&self->unmatched, tokens, i);
        } else if (is_unmatched(label)) {
            reject_record(&self->unmatched, tokens->text + tokens->starts[i],
                          tokens->ends[i] - tokens->starts[i]);
        } else {
            end_run(&self->unmatched);
            if (is_plain && label->chosen)
                add_object(job, self, label, tokens, i);
            else if (!is_plain && (label->chosen || self->reads_w3c))
                add_record(job, self, label, tokens, i);
        }
    }
}

static void add_records(parse_job *job, parse_worker *self, const token_columns *tokens)
{
    add_tokens(job, self, tokens, false);
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    parse_job *job = context;
    parse_worker *self = &job->workers[worker];
    if (relex_batch_scanner(batch) != self->base.scanner)
        self->reads_w3c = survey_captures(relex_batch_scanner(batch), NULL).has_w3c;
    const rule_label *labels = worker_labels(&self->base, batch, make_label, job->settings);
    self->unmatched.scanner = self->base.scanner;
    const token_columns tokens = columns_of(batch);

    self->first = 0;
    self->last = tokens.count;
    if (!job->settings->input.has_patterns) {
        while (self->first < self->last && is_unmatched(&labels[tokens.rules[self->first]]))
            self->first++;
        while (self->first < self->last && is_unmatched(&labels[tokens.rules[self->last - 1]]))
            self->last--;
    }
    if (needs_history(job, self))
        return true;
    if (prints_plain_json(job))
        add_tokens(job, self, &tokens, true);
    else
        add_records(job, self, &tokens);
    return true;
}

static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    parse_job *job = context;
    parse_worker *self = &job->workers[worker];
    const token_columns tokens = columns_of(batch);
    for (size_t i = 0; i < self->first; i++)
        extend_run(&job->unmatched, &tokens, i);
    if (self->first < self->last)
        end_run(&job->unmatched);
    output_drain(&job->out);
    if (needs_history(job, self))
        add_records(job, self, &tokens);
    output_drain(&self->base.out);
    take_over_unmatched(&job->unmatched, &self->unmatched);
    for (size_t i = self->last; i < tokens.count; i++)
        extend_run(&job->unmatched, &tokens, i);
    return output_drain(&job->out);
}

/* ---- Files ---- */

static bool end_history(parse_job *job, file_history *history)
{
    parse_worker *worker = &job->workers[0]; /* all are idle */
    job->history = history;
    for (log_record record; take_unfinished(&job->joiner, &history->partial, &record);)
        finish_joined_record(job, worker, &record);
    w3c_header_free(&history->header);
    *history = (file_history){0};
    return output_drain(&worker->base.out);
}

bool end_histories(parse_job *job)
{
    bool written = true;
    for (uint32_t i = 0; i < relex_symbols_count(job->file_names); i++) {
        record_form_set_file(&job->form, relex_symbols_name(job->file_names, i, NULL));
        written &= end_history(job, &job->histories[i]);
    }
    free(job->histories);
    return written;
}

static file_history *history_of(parse_job *job, const char *name)
{
    uint32_t count = relex_symbols_count(job->file_names);
    uint32_t index = 0;
    if (relex_symbols_intern(job->file_names, name, strlen(name), &index) != RELEX_OK)
        allocated(NULL);
    if (index == count) {
        job->histories = allocated(reallocarray(job->histories, count + 1, sizeof(file_history)));
        job->histories[index] = (file_history){0};
    }
    return &job->histories[index];
}

static bool begin_file(void *context, const struct input_file *file)
{
    parse_job *job = context;
    record_form_set_file(&job->form, file->name);
    job->history = history_of(job, file->name);
    if (job->header_is_due)
        add_header(&job->out, &job->form);
    job->header_is_due = false;
    return output_drain(&job->out);
}

static bool end_file(void *context)
{
    parse_job *job = context;
    end_run(&job->unmatched);
    return output_drain(&job->out) &&
           (job->settings->input.follow || end_history(job, job->history));
}

static const file_history *find_history(const parse_job *job, const char *name)
{
    uint32_t index = relex_symbols_find(job->file_names, name, strlen(name));
    return index != RELEX_NOT_FOUND ? &job->histories[index] : NULL;
}

static bool holds_back(void *context, const char *name)
{
    const file_history *history = find_history(context, name);
    return history && history->partial.count > 0;
}

static char *write_memo(void *context, const char *name)
{
    const parse_job *job = context;
    const file_history *history = find_history(job, name);
    return history ? describe_trail(&history->dates, job->times.rules.first_year) : NULL;
}

static void read_memo(void *context, const char *name, const char *memo)
{
    parse_job *job = context;
    restore_trail(&history_of(job, name)->dates, memo, job->times.rules.first_year);
}

static bool close_file(void *context)
{
    parse_job *job = context;
    return end_file(job) && end_history(job, job->history);
}

static void recall(void *context, const char *lines, size_t size)
{
    parse_job *job = context;
    w3c_recall(&job->history->header, lines, size);
}

struct input_sink parse_sink(parse_job *job, const relex_scanner *scanner)
{
    return (struct input_sink){job,
                               begin_file,
                               work,
                               commit,
                               flush_output,
                               .end_file = end_file,
                               .expects_lines = true,
                               .holds_back = holds_back,
                               .close_file = close_file,
                               .write_memo = write_memo,
                               .read_memo = read_memo,
                               .recall = survey_captures(scanner, NULL).has_w3c ? recall : NULL};
}
