/* relex templates. `work` cuts a batch into pieces of lines, and shapes and hashes them. `commit`
 * joins the first piece to what the last batch left unfinished, and counts each line in order. */
#include <inttypes.h>
#include <sodium.h>
#include <stdlib.h>

#include "commands/commands.h"
#include "commands/shapes.h"
#include "commands/worker.h"
#include "escape.h"
#include "output.h"

enum { USUAL_MEMORY = 64 << 20 };

/* Shapes and examples are cut here. Two more bytes are kept: a CR, and one that shows the cut. */
enum { LONGEST_LINE = 4096, KEPT_OF_LINE = LONGEST_LINE + 2 };

typedef struct open_line {
    buffer shape, example;
} open_line;

/* A worker's output is a series of these, each followed by its shape and its example. */
typedef struct line_piece {
    uint64_t hash; /* only of a whole line: one that is neither first nor last */
    uint32_t shape_size, example_size;
} line_piece;

typedef struct templates_worker {
    worker_base base;
    open_line line;
} templates_worker;

typedef struct templates_job {
    const run_settings *settings;
    templates_worker *workers;
    unsigned char hash_key[crypto_shorthash_KEYBYTES]; /* random, so no input can crowd a bucket */
    open_line line;
    uint64_t covered;
    shape_table table;
} templates_job;

/* ---- Lines ---- */

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n';
}

static void add_clipped(buffer *text, const char *bytes, size_t size)
{
    size_t room = KEPT_OF_LINE - text->size;
    buffer_add(text, bytes, size < room ? size : room);
}

static void extend_line(open_line *line, const char *shape, size_t shape_size, const char *example,
                        size_t example_size)
{
    add_clipped(&line->shape, shape, shape_size);
    add_clipped(&line->example, example, example_size);
}

static void trim(buffer *text)
{
    if (text->size > 0 && text->bytes[text->size - 1] == '\r')
        text->size--;
    if (text->size > LONGEST_LINE) {
        text->size = whole_characters(text->bytes, LONGEST_LINE);
        buffer_add_string(text, "...");
    }
}

/* Gives the line its final form, and returns the hash of its shape. */
static uint64_t finish_line(const templates_job *job, open_line *line)
{
    trim(&line->shape);
    trim(&line->example);
    uint64_t hash = 0;
    crypto_shorthash((unsigned char *)&hash, (const unsigned char *)line->shape.bytes,
                     line->shape.size, job->hash_key);
    return hash;
}

static void line_free(open_line *line)
{
    buffer_free(&line->shape);
    buffer_free(&line->example);
}

/* ---- Shaping a batch ---- */

static bool is_variable(const run_settings *settings, const relex_rule *rule)
{
    static const char *const wording[] = {"WORD", "LEVEL", "PUNCT"};
    if (name_list_has(&settings->kept, rule->kind_name))
        return false;
    if (settings->kinds.count > 0)
        return name_list_has(&settings->kinds, rule->kind_name);
    for (size_t i = 0; i < COUNT_OF(wording); i++)
        if (strcmp(rule->kind_name, wording[i]) == 0)
            return false;
    return !rule->skipped && rule->kind != 0 && rule->kind_name[0] != '\'';
}

static void make_label(const void *settings, const relex_scanner *scanner, rule_label *label)
{
    (void)scanner;
    label->chosen = is_variable(settings, label->rule);
    if (label->chosen)
        buffer_printf(&label->text, "<%s>", label->rule->kind_name);
}

static void end_piece(const templates_job *job, templates_worker *self, bool is_whole_line)
{
    open_line *line = &self->line;
    line_piece piece = {.hash = is_whole_line ? finish_line(job, line) : 0};
    piece.shape_size = (uint32_t)line->shape.size;
    piece.example_size = (uint32_t)line->example.size;
    buffer_add(&self->base.out, &piece, sizeof piece);
    buffer_add(&self->base.out, line->shape.bytes, line->shape.size);
    buffer_add(&self->base.out, line->example.bytes, line->example.size);
    line->shape.size = line->example.size = 0;
}

static void add_literal(const templates_job *job, templates_worker *self, const char *text,
                        const char *end)
{
    while (text < end) {
        const char *newline = memchr(text, '\n', (size_t)(end - text));
        size_t size = (size_t)((newline ? newline : end) - text);
        extend_line(&self->line, text, size, text, size);
        if (!newline)
            return;
        end_piece(job, self, self->base.out.size > 0);
        text = newline + 1;
    }
}

static void shape_batch(const templates_job *job, templates_worker *self, const relex_batch *batch,
                        uint32_t repeated)
{
    const rule_label *labels = worker_labels(&self->base, batch, make_label, job->settings);
    const token_columns tokens = columns_of(batch);
    const char *done = tokens.text + tokens.starts[0] + repeated;
    self->base.out.size = 0;
    for (size_t i = 0; i < tokens.count; i++) {
        const rule_label *label = &labels[tokens.rules[i]];
        if (!label->chosen)
            continue;
        /* Blanks at a token's end stay text: so a record that takes in its newline ends its line,
         * and kinds for spaces and line ends need not be named. */
        const char *start = i > 0 ? tokens.text + tokens.ends[i - 1] : done;
        const char *end = tokens.text + tokens.ends[i];
        while (end > start && is_blank(end[-1]))
            end--;
        if (end <= start)
            continue;
        add_literal(job, self, done, start);
        extend_line(&self->line, label->text.bytes, label->text.size, start, (size_t)(end - start));
        done = end;
    }
    add_literal(job, self, done, tokens.text_end);
    end_piece(job, self, false);
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    const templates_job *job = context;
    shape_batch(job, &job->workers[worker], batch, 0);
    return true;
}

/* ---- Counting ---- */

static void count_line(templates_job *job, const shaped_line *line)
{
    size_t blanks = 0;
    while (blanks < line->shape_size && is_blank(line->shape[blanks]))
        blanks++;
    if (blanks < line->shape_size)
        shapes_count(&job->table, line);
}

static void count_open_line(templates_job *job)
{
    open_line *line = &job->line;
    uint64_t hash = finish_line(job, line);
    count_line(job, &(shaped_line){hash, line->shape.bytes, line->example.bytes,
                                   (uint32_t)line->shape.size, (uint32_t)line->example.size});
    line->shape.size = line->example.size = 0;
}

static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    templates_job *job = context;
    templates_worker *self = &job->workers[worker];
    uint32_t repeated = repeated_bytes(batch, &job->covered);
    if (repeated > 0)
        shape_batch(job, self, batch, repeated);

    const char *end = self->base.out.bytes + self->base.out.size;
    for (const char *at = self->base.out.bytes; at < end;) {
        bool is_first = at == self->base.out.bytes;
        line_piece piece;
        memcpy(&piece, at, sizeof piece);
        const char *shape = at + sizeof piece;
        shaped_line line = {piece.hash, shape, shape + piece.shape_size, piece.shape_size,
                            piece.example_size};
        at = line.example + line.example_size;
        if (is_first || at == end)
            extend_line(&job->line, line.shape, line.shape_size, line.example, line.example_size);
        else
            count_line(job, &line);
        if (is_first && at < end)
            count_open_line(job);
    }
    return true;
}

static bool end_file(void *context)
{
    templates_job *job = context;
    if (job->line.example.size > 0)
        count_open_line(job);
    job->covered = 0;
    return true;
}

/* ---- Printing ---- */

static void print_templates(const run_settings *settings, const shape_table *table)
{
    static const struct {
        const char *before_count, *before_shape, *before_example, *end;
        int count_width;
        escape_style style;
    } forms[] = {
        [FORMAT_TEXT] = {"", "  ", "\n     e.g.  ", "\n", 9, ESCAPE_MESSAGE},
        [FORMAT_TSV] = {"", "\t", "\t", "\n", 0, ESCAPE_TSV},
        [FORMAT_JSONL] = {"{\"count\":", ",\"template\":\"", "\",\"example\":\"", "\"}\n", 0,
                          ESCAPE_JSON},
    };
    int format = settings->format;
    if (format == FORMAT_TSV && !settings->no_header)
        output_string("count\ttemplate\texample\n");
    size_t count = settings->top > 0 && settings->top < table->count ? settings->top : table->count;
    buffer text = {0};
    for (size_t i = 0; i < count; i++) {
        const shaped_line *line = &table->entries[i]->line;
        buffer_printf(&text, "%s%*" PRIu64 "%s", forms[format].before_count,
                      forms[format].count_width, table->entries[i]->count,
                      forms[format].before_shape);
        buffer_add_escaped(&text, forms[format].style, line->shape, line->shape_size);
        buffer_add_string(&text, forms[format].before_example);
        buffer_add_escaped(&text, forms[format].style, line->example, line->example_size);
        buffer_add_string(&text, forms[format].end);
        output_drain(&text);
    }
    buffer_free(&text);
}

exit_status templates_command(run_settings *settings)
{
    if (sodium_init() < 0)
        return fail(STATUS_TROUBLE, "libsodium cannot start");
    settings_set_library(settings, RELEX_OPTION_KEEP_SKIPPED, 1);
    templates_job job = {.settings = settings,
                         .workers = workers_new(settings, sizeof *job.workers),
                         .table.bound = settings->max_memory ? settings->max_memory : USUAL_MEMORY};
    crypto_shorthash_keygen(job.hash_key);
    struct input_sink sink = {&job, .work = work, .commit = commit, .end_file = end_file,
                              .expects_lines = true};
    exit_status status = scan_inputs(settings, &sink);

    shapes_sort(&job.table);
    if (status == STATUS_OK || job.table.count > 0)
        print_templates(settings, &job.table);
    if (output_flush() && job.table.forgotten_lines > 0)
        say("warning: the memory bound was hit, so %" PRIu64 " lines of rare templates were "
            "forgotten and counts may be too low; raise --max-memory from %" PRIu64,
            job.table.forgotten_lines, job.table.bound);

    for (unsigned i = 0; i < settings->input.threads; i++) {
        line_free(&job.workers[i].line);
        worker_free(&job.workers[i].base);
    }
    free(job.workers);
    line_free(&job.line);
    shapes_free(&job.table);
    return status;
}
