/* relex parse: its options and messages. The work is done by relex_parser. */
#include <relex/logs.h>
#include <string.h>
#include <unistd.h>

#include "commands/commands.h"
#include "commands/worker.h"
#include "heap.h"
#include "load.h"
#include "output.h"
#include "sample.h"
#include "spec_name.h"

/* ---- Before the run ---- */

static bool options_agree(const run_settings *settings)
{
    const struct input_settings *input = &settings->input;
    const char *carried = settings->join_partial ? "--join-partial"
                          : settings->time.year  ? "--year"
                                                 : NULL;
    const char *first = input->has_patterns && input->file_count > 0 ? input->files[0] : "";
    rx_text command = {0};
    bool agree = false;
    if (carried && input->range.given) {
        say("%s does not go with --range: it needs the records before and after the range",
            carried);
    } else if ((relex_bundled_find(first) || strcmp(first, "auto") == 0) &&
               access(first, F_OK) != 0) {
        settings_append_command(&command, settings, first, NULL);
        say("patterns take the place of the spec %s, unless --then FIELD comes before them; to "
            "match whole lines, run: %s",
            first, rx_text_string(&command));
    } else {
        agree = true;
    }
    rx_text_free(&command);
    return agree;
}

/* False, after a message, for the one mistake that is surely one. */
static bool check_captures(const run_settings *settings, const relex_scanner *scanner)
{
    uint32_t rule_count = relex_scanner_rule_count(scanner);
    for (uint32_t rule = 1; rule < rule_count; rule++)
        if (relex_scanner_rule(scanner, rule)->capture_count > 0)
            return true;
    if (settings->spec && bundled_spec_of(settings) == relex_bundled_find("json")) {
        rx_text command = {0};
        settings_append_command(&command, settings, settings->spec, "jsonl");
        say("json is a spec of tokens, for scan; to parse JSON lines, run: %s",
            rx_text_string(&command));
        rx_text_free(&command);
        return false;
    }
    if (settings->format == FORMAT_RAW)
        return true;
    if (settings->spec)
        say("warning: %s has no captures, so a record holds only its kind; use 'relex scan' for "
            "its tokens, or 'relex parse auto' for the fields of a log",
            settings->spec);
    return true;
}

static bool give_sample(void *input, const char **text, size_t *size)
{
    text_sample sample = {0};
    bool is_taken = take_sample(input, &sample);
    *text = sample.text;
    *size = sample.size;
    return is_taken;
}

static void set_texts(relex_parser_options *options, relex_parser_text option,
                      const name_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        must_succeed(relex_parser_options_set_text(options, option, list->names[i]));
}

static relex_parser_options *parser_options_for(run_settings *settings)
{
    static const relex_format formats[] = {[FORMAT_CSV] = RELEX_FORMAT_CSV,
                                           [FORMAT_TSV] = RELEX_FORMAT_TSV,
                                           [FORMAT_RAW] = RELEX_FORMAT_RAW};
    const struct input_settings *input = &settings->input;
    bool is_table = settings->format == FORMAT_CSV || settings->format == FORMAT_TSV;
    const int64_t values[] = {
        [RELEX_PARSER_FORMAT] = formats[settings->format],
        [RELEX_PARSER_THREADS] = input->threads,
        [RELEX_PARSER_NO_HEADER] = settings->no_header || (is_table && !input_opens_output(input)),
        [RELEX_PARSER_WITH_FILENAME] = settings->with_filename,
        [RELEX_PARSER_SEVERAL_INPUTS] = input_has_several_files(input),
        [RELEX_PARSER_RULES_CHANGE] = input->watch,
        [RELEX_PARSER_DROP_UNMATCHED] = name_list_has(&settings->dropped, "unmatched"),
        [RELEX_PARSER_EXPLAIN] = settings->explain,
        [RELEX_PARSER_JOIN_PARTIAL] = settings->join_partial,
        [RELEX_PARSER_MAX_JOINED_BYTES] = (int64_t)input->max_token_bytes,
        [RELEX_PARSER_YEAR] = (int64_t)settings->time.year,
        [RELEX_PARSER_TERMINAL] = isatty(STDOUT_FILENO)};
    const char *texts[] = {[RELEX_PARSER_TIME] = settings->time.form,
                           [RELEX_PARSER_ZONE] = settings->time.zone,
                           [RELEX_PARSER_DATE_ORDER] = settings->time.date_order};

    relex_parser_options *options = new_parser_options(settings);
    for (size_t i = 0; i < RX_COUNT_OF(values); i++)
        if (values[i] != 0)
            must_succeed(relex_parser_options_set(options, (relex_parser_option)i, values[i]));
    for (size_t i = 0; i < RX_COUNT_OF(texts); i++)
        if (texts[i])
            must_succeed(relex_parser_options_set_text(options, (relex_parser_text)i, texts[i]));
    set_texts(options, RELEX_PARSER_FIELD, &settings->fields);
    set_texts(options, RELEX_PARSER_TIME_FIELD, &settings->time.fields);
    set_texts(options, RELEX_PARSER_WHERE, &settings->comparisons);
    for (size_t i = 0; i < settings->then_count; i++)
        must_succeed(
            relex_parser_options_then(options, settings->thens[i].field, settings->thens[i].slot));
    relex_parser_options_sample(options, give_sample, &settings->input);
    return options;
}

/* NULL after a message. */
static relex_parser *new_parser(run_settings *settings, const relex_scanner *scanner)
{
    settings->input.captures = true;
    settings->input.threads = input_threads(&settings->input);
    heap_expect_threads(settings->input.threads);
    relex_parser_options *options = parser_options_for(settings);
    relex_diagnostics *diagnostics = allocated(relex_diagnostics_new());
    relex_parser *parser = NULL;
    relex_status status =
        relex_parser_new(options, scanner, write_to_output, NULL, &parser, diagnostics);
    say_findings(diagnostics);
    if (status < RELEX_OK && relex_diagnostics_count(diagnostics) == 0)
        say("%s", relex_status_text(status));
    relex_diagnostics_free(diagnostics);
    relex_parser_options_free(options);
    return parser;
}

/* ---- The sink ---- */

typedef struct parse_job {
    relex_parser *parser;
    const run_settings *settings;
    const char *file; /* from begin_file to end_file */
} parse_job;

static void recall(void *context, const char *lines, size_t size)
{
    relex_parser_recall(((parse_job *)context)->parser, lines, size);
}

static bool begin_file(void *context, const struct input_file *file)
{
    parse_job *job = context;
    job->file = file->name;
    bool is_begun = relex_parser_begin_input(job->parser, file->name) == RELEX_OK;
    relex_parser_set_modified(job->parser, file->modified);
    if (relex_parser_needs_recall(job->parser))
        recall_before_range(job->settings, file->name, recall, job);
    return is_begun;
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    return relex_parser_work(((parse_job *)context)->parser, worker, batch);
}

static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    return relex_parser_commit(((parse_job *)context)->parser, worker, batch);
}

static bool close_file(void *context)
{
    parse_job *job = context;
    return relex_parser_end_input(job->parser, job->file) == RELEX_OK;
}

/* Followed files take turns, and only close_file ends one. */
static bool end_file(void *context)
{
    parse_job *job = context;
    return job->settings->input.follow ? relex_parser_flush(job->parser) == RELEX_OK
                                       : close_file(job);
}

static bool holds_back(void *context, const char *name)
{
    return relex_parser_holds_lines(((parse_job *)context)->parser, name);
}

static char *write_memo(void *context, const char *name)
{
    return relex_parser_save_memo(((parse_job *)context)->parser, name);
}

static void read_memo(void *context, const char *name, const char *memo)
{
    relex_parser_restore_memo(((parse_job *)context)->parser, name, memo);
}

/* ---- The run ---- */

/* Several patterns without fields may be meant just to sort lines into kinds. */
static bool is_lone_pattern(const run_settings *settings, const relex_scanner *scanner)
{
    return settings->input.has_patterns && !settings->input.watch &&
           settings->format != FORMAT_RAW && relex_scanner_rule_count(scanner) == 2 &&
           relex_scanner_rule(scanner, 1)->capture_count == 0;
}

static void report(const parse_job *job, const relex_scanner *scanner)
{
    if (relex_parser_count(job->parser, RELEX_COUNT_MATCHED) > 0 &&
        is_lone_pattern(job->settings, scanner))
        say("warning: the pattern has no named field, so a record holds only its kind; write "
            "%%{IP:client} or (?<name>...)");
    relex_diagnostics *diagnostics = allocated(relex_diagnostics_new());
    relex_parser_report(job->parser, diagnostics);
    say_findings(diagnostics);
    relex_diagnostics_free(diagnostics);
    say_changes(relex_parser_count(job->parser, RELEX_COUNT_GUARDED_CELLS),
                relex_parser_count(job->parser, RELEX_COUNT_REPLACED_BYTES));
}

static exit_status run(run_settings *settings, const relex_scanner *scanner, relex_parser *parser)
{
    parse_job job = {parser, .settings = settings};
    const struct input_sink sink = {&job,
                                    begin_file,
                                    work,
                                    commit,
                                    flush_output,
                                    end_file,
                                    .expects_lines = true,
                                    .holds_back = holds_back,
                                    .close_file = close_file,
                                    .write_memo = write_memo,
                                    .read_memo = read_memo,
                                    .recall = relex_parser_needs_recall(parser) ? recall : NULL};
    /* These two options are for the scanner of the rules alone. */
    bool needs_rules = settings->input.start || settings->input.record_start;
    exit_status status =
        scan_inputs_with(settings, needs_rules ? scanner : relex_parser_scanner(parser), &sink);
    if (!job.file) /* No input could be opened, so not even a header is due. */
        return status;
    relex_status ending = relex_parser_end_input(parser, NULL);
    if (ending < RELEX_OK)
        return fail(STATUS_TROUBLE, "%s", relex_status_text(ending));
    if (output_flush())
        report(&job, scanner);
    return status;
}

exit_status parse_command(run_settings *settings)
{
    bool has_patterns = settings->input.has_patterns;
    settings_set_library(settings, RELEX_OPTION_KEEP_SKIPPED, !has_patterns);
    settings_set_library(settings, RELEX_OPTION_KEEP_LINE_ENDS,
                         has_patterns && settings->format == FORMAT_RAW);
    relex_scanner *scanner = options_agree(settings) ? load_scanner(settings) : NULL;
    relex_parser *parser =
        scanner && check_captures(settings, scanner) && load_second_parses(settings)
            ? new_parser(settings, scanner)
            : NULL;
    exit_status status = parser ? run(settings, scanner, parser) : STATUS_TROUBLE;
    relex_parser_free(parser);
    relex_scanner_release(scanner);
    return status;
}
