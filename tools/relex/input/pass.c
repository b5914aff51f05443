#include "pass.h"

#include "events.h"

#include <string.h>

/* ---- The sink ------------------------------------------------------------------------------ */

static void halt(struct run *run)
{
    run->halted = true;
    run->status = STATUS_TROUBLE;
}

static void before_output(const struct run *run)
{
    if (run->lock)
        pthread_mutex_unlock(run->lock);
}

static void after_output(const struct run *run)
{
    if (run->lock)
        pthread_mutex_lock(run->lock);
}

static void call_sink(struct run *run, bool (*function)(void *context))
{
    before_output(run);
    if (function && !run->halted && !function(run->sink->context))
        halt(run);
    after_output(run);
}

void run_flush(struct run *run)
{
    call_sink(run, run->sink->flush);
}

void run_end_file(struct run *run)
{
    if (run->open_pass)
        call_sink(run, run->sink->end_file);
    run->open_pass = NULL;
}

static void begin_file(struct pass *pass)
{
    struct run *run = pass->run;
    if (run->open_pass == pass)
        return;
    run_end_file(run);
    struct input_file file = {pass->name, .has_mark = !pass->begun && pass->has_mark,
                              .modified = pass->modified};
    pass->begun = true;
    run->open_pass = pass;
    before_output(run);
    if (run->sink->begin_file && !run->halted && !run->sink->begin_file(run->sink->context, &file))
        halt(run);
    after_output(run);
}

void pass_recall(struct pass *pass, struct chunk lines)
{
    const struct input_sink *sink = pass->run->sink;
    begin_file(pass);
    if (!pass->run->halted)
        sink->recall(sink->context, lines.bytes, lines.size);
}

void pass_close_input(struct pass *pass)
{
    if (pass->run->sink->close_file) {
        begin_file(pass);
        call_sink(pass->run, pass->run->sink->close_file);
    }
}

void run_report(struct run *run, const char *name, const struct fault *fault)
{
    run_flush(run);
    before_output(run);
    say("%s: %s", names_standard_input(name) ? "standard input" : name, fault->text);
    after_output(run);
    run->status = worse_status(run->status, fault->status);
}

/* ---- The stream ---------------------------------------------------------------------------- */

relex_status run_new_stream(const struct run *run, relex_stream **stream)
{
    const struct input_settings *settings = run->settings;
    const struct {
        relex_setting name;
        uint64_t value; /* 0 leaves the default */
    } choices[] = {{RELEX_SETTING_POSITIONS, settings->positions},
                   {RELEX_SETTING_CAPTURES, settings->captures},
                   {RELEX_SETTING_MAX_TOKEN_BYTES, settings->max_token_bytes},
                   {RELEX_SETTING_MAX_STACK_DEPTH, settings->max_stack_depth},
                   {RELEX_SETTING_SWAP_POINT, settings->swap_point}};
    relex_status status = run->slot ? relex_stream_new_on_slot(run->slot, stream)
                                    : relex_stream_new(run->scanner, stream);
    for (size_t i = 0; status == RELEX_OK && i < sizeof choices / sizeof *choices; i++)
        if (choices[i].value != 0)
            status = relex_stream_set(*stream, choices[i].name, choices[i].value);
    if (status == RELEX_OK && settings->start)
        status = relex_stream_begin(
            *stream, relex_scanner_find_condition(relex_stream_scanner(*stream), settings->start));
    if (status != RELEX_OK) {
        relex_stream_free(*stream);
        *stream = NULL;
    }
    return status;
}

static void tell_of_simulation(struct run *run, const relex_scanner *scanner)
{
    const char *reason =
        run->has_told_of_simulation ? NULL : relex_scanner_simulation_reason(scanner);
    if (reason && !atomic_exchange(&run->has_told_of_simulation, true))
        say("warning: %s", reason);
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    const struct pass *pass = context;
    const struct input_sink *sink = pass->run->sink;
    bool going = !sink->work || sink->work(sink->context, worker, batch);
    tell_of_simulation(pass->run, relex_batch_scanner(batch));
    return going;
}

static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    const struct input_sink *sink = ((const struct pass *)context)->run->sink;
    return sink->commit(sink->context, worker, batch);
}

/* Without a commit the threads need not wait for each other. */
static relex_batch_fn *commit_if_needed(const struct run *run)
{
    return run->sink->commit ? commit : NULL;
}

static void drain(struct pass *pass)
{
    struct run *run = pass->run;
    begin_file(pass);
    if (run->halted)
        return;
    before_output(run);
    pass->status =
        relex_stream_drain(pass->stream, run->threads, work, commit_if_needed(run), pass);
    tell_of_simulation(run, relex_stream_scanner(pass->stream)); /* its tokens may all be dropped */
    after_output(run);
    if (pass->status == RELEX_STOPPED)
        halt(run);
}

/* CRs that only lead up to an LF may have been cut off from it, so they do not count. */
static bool has_only_cr_line_ends(struct chunk chunk)
{
    const char *bytes = chunk.bytes;
    size_t size = chunk.size;
    while (size > 0 && bytes[size - 1] == '\r')
        size--;
    return !memchr(bytes, '\n', size) && memchr(bytes, '\r', size);
}

static void check_line_ends(const struct pass *pass, struct chunk first)
{
    static const struct fault lone_cr = {
        .status = STATUS_OK,
        .text = "warning: its lines seem to end in CR alone, which ends no line; "
                "convert them with tr '\\r' '\\n'"};
    if (pass->run->sink->expects_lines && has_only_cr_line_ends(first))
        run_report(pass->run, pass->name, &lone_cr);
}

void pass_feed(struct pass *pass, struct chunk chunk)
{
    if (!pass_wants_input(pass) || chunk.size == 0)
        return;
    if (!pass->begun)
        check_line_ends(pass, chunk);
    pass->status = relex_stream_feed(pass->stream, chunk.bytes, chunk.size);
    if (pass->status == RELEX_OK)
        drain(pass);
}

void pass_scan(struct pass *pass, struct reader *reader)
{
    struct run *run = pass->run;
    struct chunk head = {0};
    pass->has_mark = reader->current->has_mark && run->settings->range.start == 0;
    pass->modified = reader->current->modified;
    relex_reader_peek(reader->library, 1, &head.bytes, &head.size);
    check_line_ends(pass, head);
    begin_file(pass);

    relex_status status = RELEX_OK;
    while (!run->halted && (status == RELEX_OK || status == RELEX_NEED_INPUT)) {
        uint64_t before = relex_reader_offset(reader->library);
        status = relex_reader_scan(reader->library, pass->stream, run->threads, work,
                                   commit_if_needed(run), pass);
        if (status == RELEX_NEED_INPUT)
            run_flush(run);
        progress_advance(&run->progress, relex_reader_offset(reader->library) - before,
                         relex_reader_progress(reader->library));
    }
    tell_of_simulation(run, relex_stream_scanner(pass->stream)); /* its tokens may all be dropped */
    if (status == RELEX_STOPPED && !stop_requested())
        halt(run);
    reader_note(reader, status);
}

void pass_flush(struct pass *pass)
{
    if (pass_wants_input(pass)) {
        relex_stream_flush(pass->stream);
        drain(pass);
    }
}

void pass_finish(struct pass *pass)
{
    if (pass_wants_input(pass)) {
        relex_stream_finish(pass->stream);
        drain(pass);
    }
}

void pass_init(struct pass *pass, struct run *run, const char *name)
{
    *pass = (struct pass){run, name, .status = RELEX_NEED_INPUT};
}

/* The stream calls it in the midst of output. */
static void report_long_token(void *context, const relex_stream_error *error)
{
    struct pass *pass = context;
    struct fault fault = {0};
    fault_set(&fault, STATUS_BAD_DATA, "%s; going on at the next line", error->message);
    after_output(pass->run);
    run_report(pass->run, pass->name, &fault);
    before_output(pass->run);
}

void pass_start(struct pass *pass)
{
    run_new_stream(pass->run,
                   &pass->stream); /* the settings have been tried: only memory can fail */
    allocated(pass->stream);
    if (pass->run->settings->skip_long_tokens)
        relex_stream_skip_long_tokens(pass->stream, report_long_token, pass);
}

static void report_stream_error(struct pass *pass)
{
    const relex_stream_error *error = relex_stream_get_error(pass->stream);
    struct fault fault = {0};
    fault_set(&fault, pass->status == RELEX_ERROR_MEMORY ? STATUS_TROUBLE : STATUS_BAD_DATA, "%s",
              error ? error->message : relex_status_text(pass->status));
    run_report(pass->run, pass->name, &fault);
}

void pass_close(struct pass *pass)
{
    if (pass->run->open_pass == pass)
        run_end_file(pass->run);
    if (pass->status < 0)
        report_stream_error(pass);
    relex_stream_free(pass->stream);
    pass->stream = NULL;
}
