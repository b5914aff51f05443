/* relex scan, in the formats that print every token. */
#include <stdlib.h>

#include "commands/commands.h"
#include "commands/worker.h"
#include "csv.h"
#include "output.h"

/* Room for a record's numbers, keys and punctuation. */
enum { RECORD_FRAME = 160 };

/* The text format pads its columns to these widths. */
enum { POSITION_WIDTH = 8, WIDEST_KIND = 16 };

typedef struct scan_job {
    const run_settings *settings;
    worker_base *workers;
    bool colored, header_is_due;
    buffer file; /* what each record says of its file, with the record's end where that follows */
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

/* The parts of one record. */
typedef struct record {
    const buffer *label, *file;
    uint64_t offset, line, column;
    const char *text, *readable_end;
    size_t size;
    odometer offsets, lines;
} record;

static inline char *put_token_text(char *out, escape_style style, const record *token)
{
    return put_escaped(out, style, token->text, token->size, token->readable_end);
}

/* [FILE:]LINE:COLUMN KIND "TEXT" */
static inline char *put_text_record(char *out, record *token)
{
    char *position = put_buffer(out, token->file);
    memset(position, ' ', POSITION_WIDTH + 1);
    out = put_odometer(position, &token->lines, token->line);
    out = put_decimal(PUT_LITERAL(out, ":"), token->column);
    memset(out, ' ', POSITION_WIDTH);
    out = out < position + POSITION_WIDTH ? position + POSITION_WIDTH : out + 1;
    out = put_token_text(put_buffer(out, token->label), ESCAPE_QUOTED, token);
    return PUT_LITERAL(out, "\"\n");
}

static inline char *put_tsv_record(char *out, record *token)
{
    out = put_odometer(put_buffer(out, token->label), &token->offsets, token->offset);
    out = put_odometer(PUT_LITERAL(out, "\t"), &token->lines, token->line);
    out = put_decimal(PUT_LITERAL(out, "\t"), token->column);
    out = put_token_text(PUT_LITERAL(out, "\t"), ESCAPE_TSV, token);
    return put_buffer(out, token->file);
}

static inline char *put_csv_record(char *out, record *token)
{
    out = PUT_LITERAL(put_buffer(out, token->label), ",");
    out = put_odometer(out, &token->offsets, token->offset);
    out = put_odometer(PUT_LITERAL(out, ","), &token->lines, token->line);
    out = put_decimal(PUT_LITERAL(out, ","), token->column);
    out = put_csv(PUT_LITERAL(out, ","), token->text, token->size, token->readable_end);
    return put_buffer(out, token->file);
}

static inline char *put_json_record(char *out, record *token)
{
    out = put_odometer(put_buffer(out, token->label), &token->offsets, token->offset);
    out = put_odometer(PUT_LITERAL(out, ",\"line\":"), &token->lines, token->line);
    out = put_decimal(PUT_LITERAL(out, ",\"column\":"), token->column);
    out = put_token_text(PUT_LITERAL(out, ",\"text\":\""), ESCAPE_JSON, token);
    return put_buffer(out, token->file);
}

/* Inlined with a constant `format`, it gives each format a loop of its own. */
__attribute__((always_inline)) static inline void
format_records(scan_job *job, worker_base *self, const relex_batch *batch, output_format format)
{
    const rule_label *labels = worker_labels(self, batch, make_label, job);
    const token_columns tokens = columns_of(batch);
    const uint64_t *lines = relex_batch_lines(batch);
    const uint64_t *columns = relex_batch_columns(batch);
    const buffer file = job->file;
    record token = {.file = &file, .readable_end = tokens.text_end};
    for (size_t i = 0; i < tokens.count; i++) {
        token.label = &labels[tokens.rules[i]].text;
        token.offset = tokens.offset + tokens.starts[i];
        token.line = lines[i];
        token.column = columns[i];
        token.text = tokens.text + tokens.starts[i];
        token.size = tokens.ends[i] - tokens.starts[i];
        char *out = buffer_reserve(&self->out, RECORD_FRAME + file.size + token.label->size +
                                                   ESCAPE_GROWTH * token.size);
        if (format == FORMAT_JSONL)
            out = put_json_record(out, &token);
        else if (format == FORMAT_CSV)
            out = put_csv_record(out, &token);
        else
            out = format == FORMAT_TSV ? put_tsv_record(out, &token) : put_text_record(out, &token);
        buffer_end_at(&self->out, out);
    }
}

static void format_spans(buffer *text, const relex_batch *batch)
{
    const token_columns tokens = columns_of(batch);
    odometer offsets = {0};
    char *out = buffer_reserve(text, tokens.count * 3 * (MAX_DECIMAL_DIGITS + 1));
    for (size_t i = 0; i < tokens.count; i++) {
        out = put_decimal(out, tokens.rules[i]);
        out = put_odometer(PUT_LITERAL(out, "\t"), &offsets, tokens.offset + tokens.starts[i]);
        out = put_decimal(PUT_LITERAL(out, "\t"), tokens.ends[i] - tokens.starts[i]);
        out = PUT_LITERAL(out, "\n");
    }
    buffer_end_at(text, out);
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    scan_job *job = context;
    worker_base *self = &job->workers[worker];
    self->out.size = 0;
    switch (job->settings->format) {
    case FORMAT_JSONL: format_records(job, self, batch, FORMAT_JSONL); break;
    case FORMAT_TSV: format_records(job, self, batch, FORMAT_TSV); break;
    case FORMAT_CSV: format_records(job, self, batch, FORMAT_CSV); break;
    case FORMAT_TEXT: format_records(job, self, batch, FORMAT_TEXT); break;
    default: format_spans(&self->out, batch); break;
    }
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
    bool named = settings_name_files(job->settings);
    if (named) {
        buffer_add_string(&job->file, ",");
        buffer_add_csv(&job->file, name, strlen(name));
    }
    buffer_add_string(&job->file, CSV_ROW_END);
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
    bool named = settings_name_files(job->settings);
    job->file.size = 0;
    if (format == FORMAT_CSV)
        return begin_csv_file(job, file->name);
    if (named)
        buffer_add_between(&job->file, forms[format].before, forms[format].style, file->name,
                           forms[format].after);
    else
        buffer_add_string(&job->file, forms[format].unnamed);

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
    struct input_sink sink = {&job, begin_file, work, commit, flush_output, .end_file = NULL};
    exit_status status = scan_inputs(settings, &sink);
    for (unsigned i = 0; i < settings->input.threads; i++)
        worker_free(&job.workers[i]);
    free(job.workers);
    buffer_free(&job.file);
    return status;
}
