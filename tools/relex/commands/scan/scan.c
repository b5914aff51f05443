/* relex scan, in the formats that print every token. */
#include <stdlib.h>

#include "commands/commands.h"
#include "commands/scan/records.h"
#include "csv.h"
#include "output.h"

/* The text format pads kinds to this width at most. */
enum { WIDEST_KIND = 16 };

typedef struct scan_job {
    const run_settings *settings;
    worker_base *workers;
    bool colored, header_is_due;
    record_layout layout;
} scan_job;

static int kind_width(const relex_scanner *scanner)
{
    size_t widest = 0;
    uint32_t count = relex_scanner_kind_count(scanner);
    if (count > 256) /* this runs for each rule */
        return WIDEST_KIND;
    for (uint32_t kind = 0; kind < count; kind++) {
        size_t width = strlen(relex_scanner_kind_name(scanner, kind));
        widest = width > widest ? width : widest;
    }
    return widest < WIDEST_KIND ? (int)widest : WIDEST_KIND;
}

static void make_text_label(const scan_job *job, const relex_scanner *scanner, rule_label *label)
{
    enum { RED = 31, GREEN = 32, OTHER_COLORS = 5 };
    const relex_rule *rule = label->rule;
    if (job->colored)
        buffer_printf(&label->text, "\033[%um",
                      rule->kind ? GREEN + rule->kind % OTHER_COLORS : RED);
    buffer_add_between(&label->text, "", ESCAPE_MESSAGE, rule->kind_name,
                       job->colored ? "\033[0m" : "");
    int padding = kind_width(scanner) - (int)strlen(rule->kind_name);
    buffer_printf(&label->text, "%*s \"", padding > 0 ? padding : 0, "");
}

static void make_label(const void *context, const relex_scanner *scanner, rule_label *label)
{
    const scan_job *job = context;
    const char *kind = label->rule->kind_name;
    if (job->settings->format == FORMAT_JSONL)
        buffer_add_between(&label->text, "{\"kind\":\"", ESCAPE_JSON, kind, "\",\"offset\":");
    else if (job->settings->format == FORMAT_TSV)
        buffer_add_between(&label->text, "", ESCAPE_TSV, kind, "\t");
    else if (job->settings->format == FORMAT_CSV)
        buffer_add_csv(&label->text, kind, strlen(kind));
    else
        make_text_label(job, scanner, label);
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    scan_job *job = context;
    worker_base *self = &job->workers[worker];
    self->out.size = 0;
    add_records(&self->out, &job->layout, worker_labels(self, batch, make_label, job), batch);
    return true;
}

static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    (void)batch;
    scan_job *job = context;
    return output_drain(&job->workers[worker].out);
}

static bool begin_csv_file(scan_job *job, const char *name)
{
    bool named = job->layout.names_file;
    if (named) {
        buffer_add_string(&job->layout.file, ",");
        buffer_add_csv(&job->layout.file, name, strlen(name));
    }
    buffer_add_string(&job->layout.file, CSV_ROW_END);
    if (!job->header_is_due)
        return true;
    job->header_is_due = false;
    return output_string("kind,offset,line,column,text") &&
           output_string(named ? ",file" CSV_ROW_END : CSV_ROW_END);
}

static bool begin_file(void *context, const struct input_file *file)
{
    static const struct {
        const char *unnamed, *before, *after;
        escape_style style;
    } forms[] = {
        [FORMAT_TEXT] = {"", "", ":", ESCAPE_MESSAGE},
        [FORMAT_TSV] = {"\n", "\t", "\n", ESCAPE_TSV},
        [FORMAT_JSONL] = {"\"}\n", "\",\"file\":\"", "\"}\n", ESCAPE_JSON},
        [FORMAT_SPANS] = {"", "", "", ESCAPE_TSV},
    };
    scan_job *job = context;
    int format = job->settings->format;
    bool named = job->layout.names_file;
    job->layout.file.size = 0;
    if (format == FORMAT_CSV)
        return begin_csv_file(job, file->name);
    if (named)
        buffer_add_between(&job->layout.file, forms[format].before, forms[format].style, file->name,
                           forms[format].after);
    else
        buffer_add_string(&job->layout.file, forms[format].unnamed);

    if (!job->header_is_due)
        return true;
    job->header_is_due = false;
    return output_string("kind\toffset\tline\tcolumn\ttext") &&
           output_string(named ? "\tfile\n" : "\n");
}

exit_status scan_command(run_settings *settings)
{
    bool has_fields = settings->format != FORMAT_SPANS && settings->format != FORMAT_COUNT;
    if (settings->with_filename && !has_fields)
        return fail(STATUS_TROUBLE, "--with-filename is for the formats text, tsv, csv and jsonl");
    if (settings->format == FORMAT_COUNT)
        return count_command(settings);

    bool is_table = settings->format == FORMAT_TSV || settings->format == FORMAT_CSV;
    settings->input.positions = has_fields;
    scan_job job = {.settings = settings,
                    .workers = workers_new(settings, sizeof *job.workers),
                    .colored = settings_want_color(settings),
                    .header_is_due =
                        is_table && !settings->no_header && input_opens_output(&settings->input)};
    record_layout_init(&job.layout, settings->format, settings_name_files(settings));
    struct input_sink sink = {&job, begin_file, work, commit, flush_output, .end_file = NULL};
    exit_status status = scan_inputs(settings, &sink);
    for (unsigned i = 0; i < settings->input.threads; i++)
        worker_free(&job.workers[i]);
    free(job.workers);
    buffer_free(&job.layout.file);
    return status;
}
