/* relex templates: its options and messages. The work is done by relex_templates. */
#include <errno.h>
#include <inttypes.h>
#include <relex/logs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commands/commands.h"
#include "commands/worker.h"
#include "heap.h"
#include "load.h"
#include "output.h"
#include "support/suggest.h"

static const char *find_conflict(const run_settings *settings)
{
    int format = settings->format;
    if (settings->merge && settings->no_merge)
        return "--merge and --no-merge cannot go together";
    if (settings->input.has_patterns && !settings->field)
        return "with patterns, templates needs --field NAME: the field to group";
    if (settings->per_line && (format == FORMAT_GROK || format == FORMAT_SHAPES))
        return "--per-line prints tsv, csv or jsonl";
    if (settings->top > 0 && (settings->per_line || format == FORMAT_SHAPES))
        return "--top goes with neither --per-line nor --format shapes";
    if (!settings->per_line && (settings->with_filename || settings->input.range.first_line > 0))
        return "with templates, --with-filename and --first-line need --per-line";
    if (settings->shapes_file && !settings->per_line && settings->input.file_count > 0)
        return "--shapes takes the place of the input files, except with --per-line";
    return NULL;
}

static unsigned flags_for(const run_settings *settings)
{
    /* Merged rows wait for the end of the input, which a followed file does not have. */
    bool cannot_wait =
        settings->per_line && settings->input.follow && !settings->merge && !settings->shapes_file;
    bool has_header =
        !settings->no_header && (!settings->per_line || input_opens_output(&settings->input));
    bool is_colored = settings_want_color(settings);
    return (settings->merge ? RELEX_TEMPLATES_MERGE : 0) |
           (settings->no_merge || cannot_wait ? RELEX_TEMPLATES_EXACT : 0) |
           (settings->per_line ? RELEX_TEMPLATES_PER_LINE : 0) |
           (settings_name_files(settings) ? RELEX_TEMPLATES_WITH_NAMES : 0) |
           (has_header ? 0 : RELEX_TEMPLATES_NO_HEADER) |
           (is_colored || isatty(STDOUT_FILENO) ? RELEX_TEMPLATES_BARS : 0) |
           (is_colored ? RELEX_TEMPLATES_COLOR : 0) |
           (settings->input.has_patterns ? RELEX_TEMPLATES_PATTERNS : 0);
}

/* ---- --field ---- */

/* False, with a message, if no record of this scanner can have the field. */
static bool field_can_exist(const relex_scanner *records, const char *name, bool *has_w3c)
{
    rx_suggestion meant = {.typed = name};
    bool has_fields = false;
    bool can = false;
    for (uint32_t rule = 1; rule < relex_scanner_rule_count(records); rule++) {
        const relex_rule *facts = relex_scanner_rule(records, rule);
        for (uint32_t i = 0; facts->kind != 0 && i < facts->capture_count; i++) {
            const relex_field *capture = relex_scanner_capture(records, rule, i);
            char *offered = allocated(strndup(capture->name, capture->name_size));
            has_fields = true;
            *has_w3c |= capture->type == RELEX_FIELD_W3C;
            can |= *has_w3c || relex_scanner_capture_expands(records, rule, i) ||
                   strcmp(offered, name) == 0;
            rx_suggestion_offer(&meant, offered);
            free(offered);
        }
    }
    if (!can)
        say("--field: no rule has a field '%s'%s", name,
            meant.text[0] ? meant.text
            : has_fields  ? "; 'relex parse' shows the fields"
                          : "; give a record spec such as syslog, or a pattern with fields");
    return can;
}

/* The tokens of the field's values are those of the spec `log`, whose kinds the options name. */
static relex_scanner *load_value_scanner(const run_settings *settings)
{
    library_value values[] = {
        {RELEX_OPTION_KEEP_SKIPPED, 1},
        {RELEX_OPTION_BACKEND, settings_get_library(settings, RELEX_OPTION_BACKEND)}};
    return load_scanner(&(run_settings){.command = settings->command,
                                        .words = settings->words,
                                        .spec = "log",
                                        .library_values = values,
                                        .library_value_count = sizeof values / sizeof *values,
                                        .cpu = settings->cpu,
                                        .kinds = settings->kinds,
                                        .kept = settings->kept});
}

/* ---- Input ---- */

typedef struct templates_job {
    relex_templates *templates;
    const run_settings *settings;
    bool has_w3c;
} templates_job;

static void recall(void *context, const char *lines, size_t size)
{
    relex_templates_recall(((templates_job *)context)->templates, lines, size);
}

static bool begin_file(void *context, const struct input_file *file)
{
    const templates_job *job = context;
    bool is_begun = relex_templates_begin_input(job->templates, file->name) == RELEX_OK;
    if (job->has_w3c)
        recall_before_range(job->settings, file->name, recall, context);
    return is_begun;
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    return relex_templates_work(((templates_job *)context)->templates, worker, batch);
}

static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    return relex_templates_commit(((templates_job *)context)->templates, worker, batch);
}

static bool end_file(void *context)
{
    return relex_templates_end_input(((templates_job *)context)->templates) == RELEX_OK;
}

static exit_status read_shapes(const char *path, relex_templates *templates)
{
    enum { LONGEST_ROW = 4 << 20 };
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "re");
    if (!file)
        return fail(STATUS_TROUBLE, "%s: %s", path, strerror(errno));
    const relex_templates_report *report = relex_templates_get_report(templates);
    char *line = allocated(malloc(LONGEST_ROW));
    while (report->status == RELEX_OK && fgets(line, LONGEST_ROW, file))
        relex_templates_load(templates, line, strlen(line) + (line[0] == '\0'));
    exit_status status = STATUS_OK;
    if (ferror(file))
        status = fail(STATUS_TROUBLE, "%s: %s", path, strerror(errno));
    else if (report->status != RELEX_OK)
        status =
            fail(STATUS_TROUBLE, "%s:%" PRIu64 ": %s", path, report->loaded_lines, report->message);
    else if (report->loaded_lines == 0)
        status = fail(STATUS_TROUBLE, "%s: empty, so not the output of --format shapes", path);
    free(line);
    if (file != stdin)
        fclose(file);
    return status;
}

/* ---- The command ---- */

static void warn(const run_settings *settings, const relex_templates_report *report)
{
    uint64_t lacking = report->lines_without_field;
    if (lacking > 0)
        say("%" PRIu64 " line%s no field '%s', and %s taken whole", lacking,
            lacking == 1 ? " has" : "s have", settings->field, lacking == 1 ? "was" : "were");
    if (report->forgotten_lines > 0)
        say("warning: the memory bound was hit, so %" PRIu64 " lines of rare templates were "
            "forgotten and counts may be too low; raise --max-memory from %" PRIu64 "%s",
            report->forgotten_lines, report->max_memory,
            settings->no_merge ? ", or leave out --no-merge" : "");
    say_changes(report->guarded_cells, report->replaced_bytes);
}

/* `scanner` is NULL if saved shapes take the place of the input. */
static exit_status run(templates_job *job, run_settings *reading, const relex_scanner *scanner)
{
    const run_settings *settings = job->settings;
    if (settings->shapes_file && read_shapes(settings->shapes_file, job->templates) != STATUS_OK)
        return STATUS_TROUBLE;
    struct input_sink sink = {job,
                              begin_file,
                              work,
                              commit,
                              flush_output,
                              end_file,
                              .expects_lines = true,
                              .recall = job->has_w3c ? recall : NULL};
    exit_status status = scanner ? scan_inputs_with(reading, scanner, &sink) : STATUS_OK;

    const relex_templates_report *report = relex_templates_get_report(job->templates);
    if (status == STATUS_OK || report->lines > 0 || settings->per_line)
        relex_templates_write(job->templates, settings->top);
    if (report->status < RELEX_OK)
        return fail(STATUS_TROUBLE, "%s", report->message);
    if (output_flush())
        warn(settings, report);
    return status;
}

static relex_templates *new_templates(const run_settings *settings, const relex_scanner *records,
                                      const relex_scanner *tokens)
{
    static const relex_templates_format formats[] = {
        [FORMAT_TEXT] = RELEX_TEMPLATES_TEXT, [FORMAT_TSV] = RELEX_TEMPLATES_TSV,
        [FORMAT_CSV] = RELEX_TEMPLATES_CSV,   [FORMAT_JSONL] = RELEX_TEMPLATES_JSONL,
        [FORMAT_GROK] = RELEX_TEMPLATES_GROK, [FORMAT_SHAPES] = RELEX_TEMPLATES_SHAPES};
    bool needs_table = settings->per_line && settings->format == FORMAT_TEXT;
    relex_templates_settings wanted = {flags_for(settings),
                                       settings->input.threads,
                                       settings->max_memory,
                                       formats[needs_table ? FORMAT_TSV : settings->format],
                                       write_to_output,
                                       .kinds = (const char *const *)settings->kinds.names,
                                       .kind_count = settings->kinds.count,
                                       .kept = (const char *const *)settings->kept.names,
                                       .kept_count = settings->kept.count,
                                       .field = settings->field,
                                       .records = records,
                                       .tokens = tokens};
    relex_templates *templates = NULL;
    relex_status status = relex_templates_new(&wanted, &templates);
    if (status != RELEX_OK)
        say("templates cannot start: %s", relex_status_text(status));
    return templates;
}

exit_status templates_command(run_settings *settings)
{
    const char *conflict = find_conflict(settings);
    if (conflict)
        return fail(STATUS_TROUBLE, "%s", conflict);
    settings_set_library(settings, RELEX_OPTION_KEEP_SKIPPED, !settings->input.has_patterns);
    settings->input.positions = settings->per_line;
    settings->input.threads = input_threads(&settings->input);
    heap_expect_threads(settings->input.threads);
    run_settings reading = *settings;
    if (settings->field) /* the kinds that options name are those of the values */
        reading.kinds = reading.kept = (name_list){0};
    else if (strcmp(settings->spec, "auto") == 0 && access("auto", F_OK) != 0)
        reading.spec = "log"; /* a record spec would make one variable of each line */

    templates_job job = {.settings = settings};
    bool reads_input = !settings->shapes_file || settings->per_line;
    relex_scanner *scanner = reads_input ? load_scanner(&reading) : NULL;
    relex_scanner *tokens = NULL;
    if (scanner && settings->field && field_can_exist(scanner, settings->field, &job.has_w3c))
        tokens = load_value_scanner(settings);
    if (!reads_input || (settings->field ? tokens : scanner))
        job.templates = new_templates(settings, scanner, tokens);
    exit_status status = job.templates ? run(&job, &reading, scanner) : STATUS_TROUBLE;
    relex_templates_free(job.templates);
    relex_scanner_release(tokens);
    relex_scanner_release(scanner);
    return status;
}
