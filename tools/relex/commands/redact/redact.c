/* relex redact. Tokens cover the input, so a batch is a piece of it:
 *
 *   batch --tokens, fields, matches--> findings --the searches of whole lines--> more --> output
 *
 * A batch may end inside a line. Where whole lines are needed, `work` rewrites the inner ones, and
 * `commit` joins the first and the last to those of the neighbours. */
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "commands/commands.h"
#include "commands/redact/binary.h"
#include "commands/redact/choice.h"
#include "commands/redact/fields.h"
#include "commands/redact/matches.h"
#include "commands/redact/turns.h"
#include "commands/worker.h"
#include "escape.h"
#include "load.h"
#include "output.h"
#include "records/headers.h"
#include "records/reader.h"

/* Turns one stretch of the input after another into output. */
typedef struct rewriter {
    findings found;
    searcher search;
    search_plan plan;
    buffer out;
    uint64_t *counts;   /* by reason, of what is in `out` */
    bool starts_binary; /* the first line of the last stretch did */
} rewriter;

typedef struct redact_worker {
    worker_base base;
    field_finder fields;
    match_finder matches;
    findings of_batch;
    span text, inner; /* the batch, and the part of it that has been rewritten */
    rewriter writer;
} redact_worker;

typedef struct redact_job {
    const run_settings *settings;
    choice chosen;
    markers marks;
    redact_worker *workers;
    uint64_t covered;
    uint64_t *totals; /* by reason */

    buffer open_line; /* that spans batches */
    rewriter seams;   /* which has its findings */

    const char *file;
    w3c_headers headers;
    file_turns turns; /* under --follow */
    bool at_file_start, refuses_file, has_refused;

    bool to_terminal;
    buffer held, shown; /* for a terminal: text that waits for its end, and the escaped text */
} redact_job;

/* ---- From a batch to output ---------------------------------------------------------------- */

static void make_label(const void *context, const relex_scanner *scanner, rule_label *label)
{
    (void)scanner;
    const redact_job *job = context;
    label->chosen = name_list_has(&job->settings->kinds, label->rule->kind_name);
}

static uint32_t reason_of_kind(const name_list *kinds, const char *kind)
{
    uint32_t index = 0;
    while (strcmp(kinds->names[index], kind) != 0)
        index++;
    return FIRST_MARKED + index;
}

static void find_tokens(const redact_job *job, redact_worker *self, const token_columns *tokens)
{
    const rule_label *labels = self->base.labels;
    for (size_t i = 0; i < tokens->count; i++) {
        const rule_label *label = &labels[tokens->rules[i]];
        if (!label->chosen)
            continue;
        /* Text that yymore() carried into this token has been dealt with as the one before it. */
        span token = {tokens->text + tokens->starts[i], tokens->text + tokens->ends[i]};
        span own = {i > 0 ? tokens->text + tokens->ends[i - 1] : self->text.start, token.end};
        findings_add(&self->of_batch, reason_of_kind(job->chosen.kinds, label->rule->kind_name),
                     own, token)
            ->is_token = true;
    }
}

static bool is_white(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n';
}

static span without_line_end(span record)
{
    if (byte_before(record, record.end) == '\n') {
        record.end--;
        record.end -= byte_before(record, record.end) == '\r';
    }
    return record;
}

static void find_in_records(const redact_job *job, redact_worker *self, const token_columns *tokens)
{
    const run_settings *settings = job->settings;
    const search_plan *plan = &self->writer.plan;
    bool withholds = settings->fields.count > 0 && !settings->keep_unmatched;
    for (size_t i = 0; i < tokens->count; i++) {
        const rule_label *label = &self->base.labels[tokens->rules[i]];
        span token = {tokens->text + tokens->starts[i], tokens->text + tokens->ends[i]};
        span record = settings->input.has_patterns ? without_line_end(token) : token;
        bool is_read = label->rule->kind != 0;
        if (is_read && plan->locator)
            find_matches(&self->matches, plan->locator, label->number, record, &self->of_batch);
        else if (is_read && label->rule->capture_count > 0)
            is_read =
                find_fields(&self->fields, plan->scanner, label->number, record, &self->of_batch);
        if (!is_read && withholds && !label->chosen &&
            skip(token, token.start, is_white) < token.end)
            findings_add(&self->of_batch, UNMATCHED_LINES, token, token);
    }
}

/* Adds to the findings of a stretch those that need no tokens, and writes it. */
static bool rewrite(const redact_job *job, rewriter *self, span text)
{
    const search_plan *plan = &self->plan;
    self->found.text = text.start;
    self->starts_binary = !job->settings->allow_binary && find_binary_lines(text, &self->found);
    if (plan->anywhere_count > 0)
        search_anywhere(&self->search, plan->scanner, plan->anywhere, plan->anywhere_count, text,
                        &self->found);
    findings_apply(&self->found, text, &job->marks, &self->out, self->counts);
    self->found.list.size = 0;
    return !self->search.failed;
}

static void forget_output(const redact_job *job, rewriter *self)
{
    self->out.size = 0;
    memset(self->counts, 0, job->marks.reason_count * sizeof *self->counts);
}

/* Whether a batch may end inside a line that has to be seen whole. */
static bool needs_joining(const redact_job *job, const search_plan *plan)
{
    const run_settings *settings = job->settings;
    return !job->chosen.addresses_only && !settings->input.has_patterns &&
           (plan->anywhere_count > 0 || settings->fields.count > 0);
}

/* The first `repeated` bytes of the batch were in the one before it too. */
static bool rewrite_batch(redact_job *job, redact_worker *self, const relex_batch *batch,
                          uint32_t repeated)
{
    rewriter *writer = &self->writer;
    worker_labels(&self->base, batch, make_label, job);
    const token_columns tokens = columns_of(batch);
    self->text = (span){tokens.text + tokens.starts[0] + repeated, tokens.text_end};
    self->of_batch.text = tokens.text;
    self->of_batch.list.size = 0;
    if (job->settings->kinds.count > 0)
        find_tokens(job, self, &tokens);
    if (job->settings->fields.count > 0 || job->chosen.every_match)
        find_in_records(job, self, &tokens);
    findings_sort(&self->of_batch);

    forget_output(job, writer);
    self->inner = needs_joining(job, &writer->plan)
                      ? findings_inner_lines(&self->of_batch, self->text)
                      : self->text;
    if (!self->inner.start)
        return true;
    findings_copy(&writer->found, 0, &self->of_batch, self->inner);
    return rewrite(job, writer, self->inner);
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    redact_job *job = context;
    redact_worker *self = &job->workers[worker];
    return choice_plan(&job->chosen, relex_batch_scanner(batch), &self->writer.plan) &&
           (self->writer.plan.reads_w3c || rewrite_batch(job, self, batch, 0));
}

/* ---- Output, in order ---------------------------------------------------------------------- */

/* Shows the first `size` held bytes, with their control characters escaped. */
static bool show_held(redact_job *job, size_t size)
{
    if (size == 0)
        return true;
    buffer_add_escaped(&job->shown, ESCAPE_LINES, job->held.bytes, size);
    job->held.size -= size;
    memmove(job->held.bytes, job->held.bytes + size, job->held.size);
    return output_drain(&job->shown);
}

static bool write_out(redact_job *job, rewriter *from)
{
    if (job->at_file_start && from->starts_binary) {
        output_flush();
        say("%s: it looks binary or still compressed, so none of it is copied; unpack it, or give "
            "--encoding or --allow-binary",
            strcmp(job->file, "-") == 0 ? "standard input" : job->file);
        job->refuses_file = job->has_refused = true;
    }
    job->at_file_start = false;
    if (job->refuses_file)
        return true;
    for (size_t i = 0; i < job->marks.reason_count; i++)
        job->totals[i] += from->counts[i];
    if (job->settings->input.follow)
        turns_part_lines(&job->turns, &from->out);
    if (!job->to_terminal)
        return output_drain(&from->out);
    buffer_add(&job->held, from->out.bytes, from->out.size);
    size_t size = whole_characters(job->held.bytes, job->held.size);
    return show_held(job, size - (size > 0 && job->held.bytes[size - 1] == '\r'));
}

static void extend_open_line(redact_job *job, const redact_worker *from, span part)
{
    findings_copy(&job->seams.found, job->open_line.size, &from->of_batch, part);
    buffer_add(&job->open_line, part.start, span_size(part));
}

static bool close_open_line(redact_job *job)
{
    if (job->open_line.size == 0)
        return true;
    span line = {job->open_line.bytes, job->open_line.bytes + job->open_line.size};
    job->open_line.size = 0;
    forget_output(job, &job->seams);
    return rewrite(job, &job->seams, line) && write_out(job, &job->seams);
}

static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    redact_job *job = context;
    redact_worker *self = &job->workers[worker];
    job->at_file_start |=
        job->covered == 0 && relex_batch_offset(batch) + relex_batch_starts(batch)[0] == 0;
    uint32_t repeated = repeated_bytes(batch, &job->covered);
    bool reads_w3c = self->writer.plan.reads_w3c;
    if (reads_w3c)
        self->fields.header = w3c_header_of(&job->headers, &job->settings->input, job->file);
    if (((repeated > 0 || reads_w3c) && !rewrite_batch(job, self, batch, repeated)) ||
        !choice_plan(&job->chosen, relex_batch_scanner(batch), &job->seams.plan))
        return false;
    if (!self->inner.start) {
        extend_open_line(job, self, self->text);
        return true;
    }
    extend_open_line(job, self, (span){self->text.start, self->inner.start});
    if (!close_open_line(job) || !write_out(job, &self->writer))
        return false;
    extend_open_line(job, self, (span){self->inner.end, self->text.end});
    return true;
}

static bool begin_file(void *context, const struct input_file *file)
{
    redact_job *job = context;
    job->covered = 0;
    job->file = file->name;
    job->refuses_file = false;
    if (job->settings->input.follow)
        turns_begin(&job->turns, file->name);
    return output_string(file->has_mark ? BYTE_ORDER_MARK : "");
}

static bool end_file(void *context)
{
    redact_job *job = context;
    if (!job->settings->input.follow) /* which comes back to a file many times */
        w3c_headers_free(&job->headers);
    return close_open_line(job) && show_held(job, job->held.size);
}

static void recall(void *context, const char *lines, size_t size)
{
    redact_job *job = context;
    w3c_recall(w3c_header_of(&job->headers, &job->settings->input, job->file), lines, size);
}

/* ---- The command --------------------------------------------------------------------------- */

static void make_markers(redact_job *job, bool hashed)
{
    const char *own = job->settings->marker;
    if (own && strpbrk(own, "\"\\"))
        say("warning: the marker is put in as it is, so its quote or backslash can break JSON");
    markers *marks = &job->marks;
    marks->reason_count = choice_reason_count(&job->chosen);
    marks->of_reason = allocated(calloc(marks->reason_count, sizeof *marks->of_reason));
    for (uint32_t i = FIRST_MARKED; i < marks->reason_count; i++) {
        buffer_reserve(&marks->of_reason[i], 0);
        if (own)
            buffer_add_string(&marks->of_reason[i], own);
        else
            buffer_add_between(&marks->of_reason[i], "[", ESCAPE_MESSAGE,
                               choice_name(&job->chosen, i), hashed ? ":" : "]");
    }
}

static rewriter new_rewriter(const redact_job *job, const hash_key *key)
{
    return (rewriter){.found.key = key,
                      .counts = allocated(calloc(job->marks.reason_count, sizeof(uint64_t)))};
}

static void rewriter_free(rewriter *self)
{
    buffer_free(&self->found.list);
    searcher_free(&self->search);
    search_plan_free(&self->plan);
    buffer_free(&self->out);
    free(self->counts);
}

static void open_job(redact_job *job, run_settings *settings, const hash_key *key)
{
    make_markers(job, key != NULL);
    job->totals = allocated(calloc(job->marks.reason_count, sizeof *job->totals));
    job->seams = new_rewriter(job, key);
    job->workers = workers_new(settings, sizeof *job->workers);
    for (redact_worker *self = job->workers; self < job->workers + settings->input.threads;
         self++) {
        self->fields.names = &settings->fields;
        self->fields.first_reason = FIRST_MARKED + (uint32_t)job->chosen.kinds->count;
        self->of_batch.key = key;
        self->writer = new_rewriter(job, key);
    }
}

static void close_job(redact_job *job)
{
    for (unsigned i = 0; i < job->settings->input.threads; i++) {
        redact_worker *self = &job->workers[i];
        worker_free(&self->base);
        field_finder_free(&self->fields);
        match_finder_free(&self->matches);
        buffer_free(&self->of_batch.list);
        rewriter_free(&self->writer);
    }
    for (size_t i = 0; i < job->marks.reason_count; i++)
        buffer_free(&job->marks.of_reason[i]);
    free(job->marks.of_reason);
    free(job->workers);
    free(job->totals);
    rewriter_free(&job->seams);
    w3c_headers_free(&job->headers);
    turns_free(&job->turns);
    buffer_free(&job->open_line);
    buffer_free(&job->held);
    buffer_free(&job->shown);
}

static void report_totals(const redact_job *job)
{
    buffer list = {0};
    for (uint32_t i = FIRST_MARKED; i < job->marks.reason_count; i++)
        buffer_printf(&list, "%s%" PRIu64 " %s", list.size > 0 ? ", " : "", job->totals[i],
                      choice_name(&job->chosen, i));
    say("replaced %s", buffer_string(&list));
    buffer_free(&list);

    static const char *const causes[] = {[UNMATCHED_LINES] = "no rule matches; --keep-unmatched",
                                         [BINARY_LINES] =
                                             "may be binary or compressed; --allow-binary"};
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        if (job->totals[i] > 0)
            say("withheld %" PRIu64 " line%s that %s copies such lines", job->totals[i],
                job->totals[i] == 1 ? "" : "s", causes[i]);
}

static exit_status run_job(redact_job *job, run_settings *settings)
{
    hash_key key;
    bool hashed = settings->hash || settings->key_file;
    if (hashed && key_load(&key, settings->key_file) != STATUS_OK)
        return STATUS_TROUBLE;
    open_job(job, settings, hashed ? &key : NULL);
    struct input_sink sink = {job, begin_file, work, commit, flush_output, .end_file = end_file};
    relex_scanner *scanner = load_scanner(settings);
    if (scanner && settings->fields.count > 0 && survey_captures(scanner, NULL).has_w3c)
        sink.recall = recall;
    exit_status status = scanner ? scan_inputs_with(settings, scanner, &sink) : STATUS_TROUBLE;
    relex_scanner_release(scanner);
    if (job->file && !job->chosen.failed && output_flush())
        report_totals(job);
    if (job->has_refused || job->totals[BINARY_LINES] > 0)
        status = worse_status(status, STATUS_BAD_DATA);
    close_job(job);
    return status;
}

exit_status redact_command(run_settings *settings)
{
    redact_job job = {.settings = settings, .to_terminal = isatty(STDOUT_FILENO)};
    name_list kinds = {0};
    exit_status status = choice_make(&job.chosen, settings, &kinds);
    if (status == STATUS_OK)
        status = run_job(&job, settings);
    choice_free(&job.chosen);
    name_list_free(&kinds);
    return status;
}
