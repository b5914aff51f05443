/* relex scan, in the formats that print every token. */
#include <stdlib.h>

#include "commands/commands.h"
#include "commands/scan/records.h"
#include "logs/write/csv.h"
#include "output.h"

/* The text format pads kinds to this width at most. */
enum { WIDEST_KIND = 16 };

typedef struct scan_job {
    const run_settings *settings;
    scan_worker *workers;
    bool colored, header_is_due;
    record_layout layout;
} scan_job;

/* Returns how many invalid bytes were replaced. */
static size_t append_between(rx_text *text, const char *before, rx_escape_style style,
                             const char *middle, const char *after)
{
    rx_text_append_string(text, before);
    size_t replaced = rx_text_append_escaped(text, style, middle, strlen(middle));
    rx_text_append_string(text, after);
    return replaced;
}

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

static void make_text_label(const scan_job *job, const relex_scanner *scanner,
                            const relex_rule *rule, rx_text *label)
{
    enum { RED = 31, GREEN = 32, OTHER_COLORS = 5 };
    if (job->colored)
        rx_text_printf(label, "\033[%um", rule->kind ? GREEN + rule->kind % OTHER_COLORS : RED);
    append_between(label, "", RX_ESCAPE_MESSAGE, rule->kind_name, job->colored ? "\033[0m" : "");
    int padding = kind_width(scanner) - (int)strlen(rule->kind_name);
    rx_text_printf(label, "%*s \"", padding > 0 ? padding : 0, "");
}

static void make_label(const scan_job *job, const relex_scanner *scanner, const relex_rule *rule,
                       rx_text *label)
{
    const char *kind = rule->kind_name;
    if (job->settings->format == FORMAT_JSONL)
        append_between(label, "{\"kind\":\"", RX_ESCAPE_JSON, kind, "\",\"offset\":");
    else if (job->settings->format == FORMAT_TSV)
        append_between(label, "", RX_ESCAPE_TSV, kind, "\t");
    else if (job->settings->format == FORMAT_CSV)
        rx_text_append_csv(label, kind, strlen(kind));
    else
        make_text_label(job, scanner, rule, label);
    checked_text(label);
}

static void forget_labels(scan_worker *self)
{
    for (uint32_t i = 0; self->scanner && i < relex_scanner_rule_count(self->scanner); i++)
        rx_text_free(&self->labels[i]);
    free(self->labels);
    relex_scanner_release(self->scanner);
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    scan_job *job = context;
    scan_worker *self = &job->workers[worker];
    const relex_scanner *scanner = relex_batch_scanner(batch);
    if (scanner != self->scanner) { /* at first, and when --watch has swapped it */
        forget_labels(self);
        self->scanner = relex_scanner_retain(scanner);
        self->labels = allocated(calloc(relex_scanner_rule_count(scanner), sizeof *self->labels));
        for (uint32_t i = 0; i < relex_scanner_rule_count(scanner); i++)
            make_label(job, scanner, relex_scanner_rule(scanner, i), &self->labels[i]);
    }
    self->out.size = 0;
    add_records(self, &job->layout, batch);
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
        rx_text_append_string(&job->layout.file, ",");
        job->workers->guarded_cells += rx_text_append_csv(&job->layout.file, name, strlen(name));
    }
    rx_text_append_string(&job->layout.file, RX_CSV_ROW_END);
    checked_text(&job->layout.file);
    if (!job->header_is_due)
        return true;
    job->header_is_due = false;
    return output_string("kind,offset,line,column,text") &&
           output_string(named ? ",file" RX_CSV_ROW_END : RX_CSV_ROW_END);
}

static bool begin_file(void *context, const struct input_file *file)
{
    static const struct {
        const char *unnamed, *before, *after;
        rx_escape_style style;
    } forms[] = {
        [FORMAT_TEXT] = {"", "", ":", RX_ESCAPE_MESSAGE},
        [FORMAT_TSV] = {"\n", "\t", "\n", RX_ESCAPE_TSV},
        [FORMAT_JSONL] = {"\"}\n", "\",\"file\":\"", "\"}\n", RX_ESCAPE_JSON},
        [FORMAT_SPANS] = {"", "", "", RX_ESCAPE_TSV},
    };
    scan_job *job = context;
    int format = job->settings->format;
    bool named = job->layout.names_file;
    job->layout.file.size = 0;
    if (format == FORMAT_CSV)
        return begin_csv_file(job, file->name);
    if (named)
        job->workers->escaper.replaced +=
            append_between(&job->layout.file, forms[format].before, forms[format].style, file->name,
                           forms[format].after);
    else
        rx_text_append_string(&job->layout.file, forms[format].unnamed);
    checked_text(&job->layout.file);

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
    rx_escaper escaper = {settings->format == FORMAT_JSONL ? RX_ESCAPE_JSON
                          : settings->format == FORMAT_TSV ? RX_ESCAPE_TSV
                                                           : RX_ESCAPE_QUOTED,
                          .cpu = rx_cpu_probe(settings->cpu)};
    for (unsigned i = 0; i < settings->input.threads; i++)
        job.workers[i].escaper = escaper;
    exit_status status = scan_inputs(settings, &sink);

    uint64_t guarded_cells = 0, replaced_bytes = 0;
    for (scan_worker *self = job.workers; self < job.workers + settings->input.threads; self++) {
        guarded_cells += self->guarded_cells;
        replaced_bytes += self->escaper.replaced;
        forget_labels(self);
        rx_text_free(&self->out);
    }
    if (output_flush())
        say_changes(guarded_cells, replaced_bytes);
    free(job.workers);
    rx_text_free(&job.layout.file);
    return status;
}
