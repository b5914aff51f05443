/* relex parse: a record for each token, and one for each run of unmatched text. This file sets the
 * job up and reports on it; batches.c runs it. */
#include <inttypes.h>
#include <stdlib.h>

#include "commands/commands.h"
#include "commands/parse/job.h"
#include "load.h"
#include "output.h"
#include "records/sample.h"
#include "spec_name.h"

/* ---- Before the run ---- */

static bool options_agree(const run_settings *settings)
{
    const char *carried = settings->join_partial ? "--join-partial"
                          : settings->time.year  ? "--year"
                                                 : NULL;
    if (carried && settings->input.range.given)
        say("%s does not go with --range: it needs the records before and after the range",
            carried);
    else if (settings->no_header && settings->format != FORMAT_CSV &&
             settings->format != FORMAT_TSV)
        say("--no-header is for the formats csv and tsv");
    else
        return true;
    return false;
}

static void warn_of_no_captures(const run_settings *settings, const relex_scanner *scanner)
{
    if (settings->spec && !survey_captures(scanner, NULL).has_captures)
        say("warning: %s has no captures, so a record holds only its kind; use 'relex scan' for "
            "its "
            "tokens, or 'relex parse auto' for the fields of a log",
            settings->spec);
}

static bool plan_job(parse_job *job, const relex_scanner *scanner)
{
    const run_settings *settings = job->settings;
    if (!plan_times(&job->times, &settings->time, &job->form.columns) ||
        (settings->join_partial && !rules_have_partial_lines(scanner)) ||
        !record_form_plan(&job->form, settings, scanner))
        return false;
    job->header_is_due = job->form.format != FORMAT_JSONL && !settings->no_header &&
                         input_opens_output(&settings->input);
    warn_of_no_captures(settings, scanner);
    return true;
}

static void equip_job(parse_job *job, run_settings *settings, const relex_scanner *scanner)
{
    enum { LONGEST_JOINED_LINE = 256 << 20 }; /* as for a token */
    uint64_t longest = settings->input.max_token_bytes;
    job->printer = record_printer_new(&job->form, &job->out);
    job->unmatched = (unmatched_text){.printer = &job->printer, .scanner = scanner};
    job->joiner = line_joiner_new(longest > 0 ? longest : LONGEST_JOINED_LINE);
    job->file_names = allocated(relex_symbols_new(NULL, 0));
    settings->input.captures = true;
    job->workers = workers_new(settings, sizeof *job->workers);
    for (parse_worker *self = job->workers; self < job->workers + settings->input.threads; self++) {
        self->reader = record_reader_new();
        self->printer = record_printer_new(&job->form, &self->base.out);
        self->unmatched.printer = &self->printer;
    }
}

static void free_equipment(parse_job *job)
{
    for (unsigned i = 0; i < job->settings->input.threads; i++) {
        parse_worker *self = &job->workers[i];
        record_reader_free(&self->reader);
        record_printer_free(&self->printer);
        unmatched_text_free(&self->unmatched);
        time_turner_free(&self->times);
        worker_free(&self->base);
    }
    free(job->workers);
    relex_symbols_free(job->file_names);
    line_joiner_free(&job->joiner);
    unmatched_text_free(&job->unmatched);
    record_printer_free(&job->printer);
    buffer_free(&job->out);
}

/* ---- After it ---- */

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

static void report_unmatched(const parse_job *job, uint64_t matched)
{
    const run_settings *settings = job->settings;
    const unmatched_text *unmatched = &job->unmatched;
    if (unmatched->record_count == 0)
        return;
    buffer advice = {0};
    if (!shows_unmatched(&job->form))
        buffer_add_string(&advice, ", left out; --fields with _kind and text shows them");
    relex_detection fit = {0};
    if (unmatched->record_count > matched)
        fit = detect_spec(unmatched->sample.bytes, unmatched->sample.size);
    const relex_bundled *better = fit.is_last_resort ? NULL : fit.spec;
    if (better && better != bundled_spec_of(settings))
        buffer_printf(&advice, "; the spec %s fits better", better->name);
    if (settings->input.has_patterns && !settings->explain)
        buffer_add_string(&advice, "; --explain shows where the patterns failed");
    say("%" PRIu64 " unmatched record%s, %" PRIu64 " byte%s in all%s", unmatched->record_count,
        plural(unmatched->record_count), unmatched->byte_count, plural(unmatched->byte_count),
        buffer_string(&advice));
    buffer_free(&advice);
}

static void report_unfilled_columns(const parse_job *job)
{
    const column_list *columns = &job->form.columns;
    for (uint32_t i = 0; i < columns->count; i++) {
        bool was_filled = !columns->list[i].is_guessed;
        for (unsigned worker = 0; worker < job->settings->input.threads; worker++)
            was_filled |= job->workers[worker].printer.cells.notes[i].was_filled;
        const buffer *title = &columns->list[i].title;
        if (!was_filled)
            say("warning: no record has the field '%.*s'", (int)title->size, title->bytes);
    }
}

/* Several patterns without fields may be meant just to sort lines into kinds. */
static void report_lone_pattern(const run_settings *settings, const relex_scanner *scanner)
{
    if (settings->input.has_patterns && !settings->input.watch &&
        relex_scanner_rule_count(scanner) == 2 && !survey_captures(scanner, NULL).has_captures)
        say("warning: the pattern has no named field, so a record holds only its kind; write "
            "%%{IP:client} or (?<name>...)");
}

static void report(const parse_job *job, const relex_scanner *scanner)
{
    uint64_t matched = 0;
    uint64_t times[TIME_FAULT_COUNT] = {0};
    for (unsigned worker = 0; worker < job->settings->input.threads; worker++) {
        matched += job->workers[worker].record_count;
        for (size_t i = 0; i < TIME_FAULT_COUNT; i++)
            times[i] += job->workers[worker].times.counts[i];
    }
    if (matched > 0) {
        report_lone_pattern(job->settings, scanner);
        report_unfilled_columns(job);
    }
    if (matched > 0 && job->times.is_wanted)
        report_times(times);
    uint64_t unfinished = job->joiner.unfinished;
    if (unfinished > 0)
        say("%" PRIu64 " partial line%s had no end, and kept the tag P", unfinished,
            plural(unfinished));
    report_unmatched(job, matched);
}

static exit_status run_job(parse_job *job, run_settings *settings, const relex_scanner *scanner)
{
    equip_job(job, settings, scanner);
    struct input_sink sink = parse_sink(job, scanner);
    exit_status status = scan_inputs_with(settings, scanner, &sink);
    if (end_histories(job) && output_flush())
        report(job, scanner);
    free_equipment(job);
    return status;
}

exit_status parse_command(run_settings *settings)
{
    settings_set_library(settings, RELEX_OPTION_KEEP_SKIPPED, !settings->input.has_patterns);
    relex_scanner *scanner = options_agree(settings) ? load_scanner(settings) : NULL;
    parse_job job = {.settings = settings};
    exit_status status =
        scanner && plan_job(&job, scanner) ? run_job(&job, settings, scanner) : STATUS_TROUBLE;
    record_form_free(&job.form);
    relex_scanner_release(scanner);
    return status;
}
