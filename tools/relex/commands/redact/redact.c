/* relex redact: passes the batches of each input to a redactor, and says what that has done. */
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "commands/commands.h"
#include "commands/redact/key.h"
#include "commands/redact/request.h"
#include "commands/redact/turns.h"
#include "commands/worker.h"
#include "heap.h"
#include "messages.h"
#include "output.h"
#include "support/escape.h"
#include "support/unicode.h"

/* What the state file of --follow keeps for a file that was left within a private key. */
static const char secret_memo[] = "within a private key";

typedef struct redact_job {
    const run_settings *settings;
    relex_redactor *redactor;
    const char *file;
    uint64_t refused_files; /* that have been reported */
    bool has_failed;
    bool needs_header; /* of a W3C log */
    file_turns turns;  /* under --follow */

    bool to_terminal;
    rx_text held, shown; /* for a terminal: text that waits for its end, and the escaped text */
} redact_job;

/* ---- Output -------------------------------------------------------------------------------- */

/* Shows the first `size` held bytes, with their control characters escaped. */
static bool show_held(redact_job *job, size_t size)
{
    if (size == 0)
        return true;
    rx_text_append_escaped(&job->shown, RX_ESCAPE_LINES, job->held.data, size);
    memmove(job->held.data, job->held.data + size, job->held.size - size);
    rx_text_truncate(&job->held, job->held.size - size);
    return output_drain(&job->shown);
}

static bool write_copy(void *context, const char *text, size_t size)
{
    redact_job *job = context;
    if (job->settings->input.follow && turns_part_lines(&job->turns, &text, &size) &&
        !output_string("\n"))
        return false;
    if (!job->to_terminal || size == 0)
        return output_write(text, size);
    rx_text_append(&job->held, text, size);
    size = rx_whole_characters(checked_text(&job->held), job->held.size);
    return show_held(job, size - (size > 0 && job->held.data[size - 1] == '\r'));
}

/* Reports a file that has just been refused, and an error. Returns whether there was no error. */
static bool check(redact_job *job, relex_status status)
{
    if (relex_redactor_withheld(job->redactor, RELEX_WITHHELD_INPUTS) > job->refused_files) {
        job->refused_files++;
        output_flush();
        say("%s: it looks binary or still compressed, so none of it is copied; unpack it, or give "
            "--encoding or --allow-binary",
            strcmp(job->file, "-") == 0 ? "standard input" : job->file);
    }
    if (status < 0 && !job->has_failed)
        say("%s: cannot redact: %s", job->file, relex_status_text(status));
    job->has_failed |= status != RELEX_OK;
    return status == RELEX_OK;
}

static void report_totals(const relex_redactor *redactor)
{
    rx_text list = {0};
    const char *name;
    uint64_t count;
    for (size_t i = 0; (name = relex_redactor_replaced(redactor, i, &count)); i++)
        rx_text_printf(&list, "%s%" PRIu64 " %s", i > 0 ? ", " : "", count, name);
    say("replaced %s", rx_text_string(&list));
    rx_text_free(&list);

    static const char *const causes[] = {
        [RELEX_WITHHELD_UNMATCHED] = "no rule matches; --keep-unmatched",
        [RELEX_WITHHELD_BINARY] = "may be binary or compressed; --allow-binary"};
    for (size_t i = 0; i < RX_COUNT_OF(causes); i++)
        if ((count = relex_redactor_withheld(redactor, (relex_withheld)i)) > 0)
            say("withheld %" PRIu64 " line%s that %s copies such lines", count,
                count == 1 ? "" : "s", causes[i]);
}

/* ---- Runs that begin within a file --------------------------------------------------------- */

static void recall(void *context, const char *lines, size_t size)
{
    relex_redactor_recall(((redact_job *)context)->redactor, lines, size);
}

/* A range may begin within a private key, so the redactor is shown the lines just before it. */
static void recall_last_lines(redact_job *job, uint64_t start)
{
    enum { BEFORE = 12 << 10, AFTER = 4 << 10 };
    char text[BEFORE + AFTER];
    size_t before = start < BEFORE ? start : BEFORE;
    int file = open(strcmp(job->file, "-") == 0 ? "/dev/stdin" : job->file, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return; /* the run says why */
    ssize_t size = pread(file, text, sizeof text, (off_t)(start - before));
    close(file);
    if (size < (ssize_t)before)
        return;
    const char *newline = memchr(text + before - 1, '\n', (size_t)size - before + 1);
    recall(job, text, newline ? (size_t)(newline + 1 - text) : before);
}

static char *write_memo(void *context, const char *name)
{
    file_turns *turns = &((redact_job *)context)->turns;
    uint32_t index = turns_find(turns, name);
    return allocated(strdup(turns->files[index].is_within_secret ? secret_memo : "-"));
}

static void read_memo(void *context, const char *name, const char *memo)
{
    file_turns *turns = &((redact_job *)context)->turns;
    uint32_t index = turns_find(turns, name);
    turns->files[index].is_within_secret = strcmp(memo, secret_memo) == 0;
}

/* ---- The sink ------------------------------------------------------------------------------ */

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    return relex_redactor_work(((redact_job *)context)->redactor, worker, batch);
}

static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    redact_job *job = context;
    if (relex_redactor_commit(job->redactor, worker, batch))
        return check(job, RELEX_OK);
    /* Under --watch, new rules may lack a field. */
    job->has_failed = !scanner_has_fields(relex_batch_scanner(batch), &job->settings->fields);
    return check(job, relex_redactor_finish(job->redactor));
}

static bool begin_file(void *context, const struct input_file *file)
{
    static const char opening[] = "-----BEGIN PRIVATE KEY-----\n";
    redact_job *job = context;
    const struct input_settings *input = &job->settings->input;
    job->file = file->name;
    if (input->follow) {
        job->turns.current = turns_find(&job->turns, file->name);
        if (!check(job, relex_redactor_select(job->redactor, job->turns.current)))
            return false;
        if (job->turns.files[job->turns.current].is_within_secret &&
            !relex_redactor_is_within_secret(job->redactor))
            recall(job, opening, strlen(opening));
    } else if (input->range.given && input->range.start > 0) {
        if (job->needs_header)
            recall_before_range(job->settings, file->name, recall, job);
        recall_last_lines(job, input->range.start);
    }
    return output_string(file->has_mark ? BYTE_ORDER_MARK : "");
}

static bool end_file(void *context)
{
    redact_job *job = context;
    bool comes_back = job->settings->input.follow;
    relex_status status = comes_back ? relex_redactor_select(job->redactor, job->turns.current)
                                     : relex_redactor_finish(job->redactor);
    if (comes_back)
        job->turns.files[job->turns.current].is_within_secret =
            relex_redactor_is_within_secret(job->redactor);
    return check(job, status) && show_held(job, job->held.size);
}

static bool reads_w3c(const relex_scanner *scanner)
{
    const relex_field *capture;
    for (uint32_t rule = 1; rule < relex_scanner_rule_count(scanner); rule++)
        for (uint32_t i = 0; (capture = relex_scanner_capture(scanner, rule, i)); i++)
            if (capture->type == RELEX_FIELD_W3C)
                return true;
    return false;
}

static exit_status run(redact_job *job, run_settings *settings, const relex_scanner *scanner)
{
    struct input_sink sink = {job,
                              begin_file,
                              work,
                              commit,
                              flush_output,
                              .end_file = end_file,
                              .write_memo = write_memo,
                              .read_memo = read_memo};
    job->needs_header = settings->fields.count > 0 && reads_w3c(scanner);
    if (job->needs_header)
        sink.recall = recall;
    exit_status status = scan_inputs_with(settings, scanner, &sink);
    if (job->file && !job->has_failed && output_flush())
        report_totals(job->redactor);
    bool met_binary =
        job->refused_files > 0 || relex_redactor_withheld(job->redactor, RELEX_WITHHELD_BINARY) > 0;
    return worse_status(status, met_binary ? STATUS_BAD_DATA : STATUS_OK);
}

exit_status redact_command(run_settings *settings)
{
    redact_job job = {.settings = settings, .to_terminal = isatty(STDOUT_FILENO)};
    redact_request request;
    exit_status status = request_make(&request, settings);
    if (status == STATUS_OK) {
        settings->input.threads = input_threads(&settings->input);
        heap_expect_threads(settings->input.threads);
        relex_status made =
            relex_redactor_new(request.only_cuts_lines ? NULL : request.scanner, request.options,
                               settings->input.threads, write_copy, &job, &job.redactor, NULL);
        status = made == RELEX_OK ? run(&job, settings, request.scanner)
                                  : fail(STATUS_TROUBLE, "%s", relex_status_text(made));
    }
    relex_redactor_free(job.redactor);
    request_free(&request);
    turns_free(&job.turns);
    rx_text_free(&job.held);
    rx_text_free(&job.shown);
    return status;
}
