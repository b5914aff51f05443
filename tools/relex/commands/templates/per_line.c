#include "commands/templates/per_line.h"

#include <errno.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "commands/templates/fold.h"
#include "commands/templates/lookup.h"
#include "csv.h"
#include "messages.h"
#include "output.h"

/* A line on its way to be printed: this, then the shape, then each value after its uint32_t size.
 * One with number 0 holds the name of a file in place of these. */
typedef struct line_header {
    uint64_t number;
    uint32_t shape_size, size;
} line_header;

/* What the rows of one template share. */
typedef struct row_plan {
    item_list items;
    buffer columns; /* all between the line's number and its values */
} row_plan;

enum { CACHED_PLANS = 1024 };

struct line_printer {
    const run_settings *settings;
    output_format format;
    template_index index;
    FILE *spool;
    const char *spool_folder;
    bool header_is_due;

    row_plan own, plans[CACHED_PLANS];
    const log_template *planned[CACHED_PLANS];
    item_list shape;
    buffer record, file, texts, starts, value, values, row;
};

/* ---- Rows ---- */

static void add_cell(const line_printer *self, buffer *out, const char *key, const buffer *text)
{
    if (self->format == FORMAT_CSV) {
        buffer_add_string(out, ",");
        buffer_add_csv(out, text->bytes, text->size);
    } else if (self->format == FORMAT_TSV) {
        buffer_add_string(out, "\t");
        buffer_add_escaped(out, ESCAPE_TSV, text->bytes, text->size);
    } else {
        buffer_printf(out, ",\"%s\":\"", key);
        buffer_add_escaped(out, ESCAPE_JSON, text->bytes, text->size);
        buffer_add_string(out, "\"");
    }
}

static void make_plan(line_printer *self, row_plan *plan, const char *marked, size_t size)
{
    enum { ID_BYTES = 8 };
    buffer *text = &self->value;
    text->size = plan->columns.size = 0;
    buffer_reserve(text, 0);
    items_read(&plan->items, marked, size);
    buffer_add_plain(text, &plan->items);

    unsigned char digest[crypto_hash_sha256_BYTES];
    char id[2 * ID_BYTES + 1 + BUFFER_SLACK] = {0};
    crypto_hash_sha256(digest, (const unsigned char *)text->bytes, text->size);
    sodium_bin2hex(id, sizeof id, digest, ID_BYTES);
    add_cell(self, &plan->columns, "id", &(buffer){id, .size = strlen(id)});
    add_cell(self, &plan->columns, "template", text);
}

static const row_plan *plan_for(line_printer *self, const char *shape, uint32_t size)
{
    const log_template *found = self->index.table && size > 0
                                    ? find_template(&self->index, shape, size, &self->shape)
                                    : NULL;
    if (!found) {
        make_plan(self, &self->own, shape, size);
        return &self->own;
    }
    size_t slot = (size_t)(found - self->index.templates->all) % CACHED_PLANS;
    if (self->planned[slot] != found)
        make_plan(self, &self->plans[slot], found->marked, found->marked_size);
    self->planned[slot] = found;
    return &self->plans[slot];
}

/* The shape's items, with the text of its value in each variable. */
static const item *texts_of_items(line_printer *self, const char *values)
{
    self->texts.size = 0;
    for (size_t i = 0; i < self->shape.count; i++) {
        item next = self->shape.items[i];
        if (next.sort == ITEM_VARIABLE) {
            memcpy(&next.size, values, sizeof next.size);
            next.text = values + sizeof next.size;
            values = next.text + next.size;
        }
        buffer_add(&self->texts, &next, sizeof next);
    }
    return (void *)self->texts.bytes;
}

/* Leaves a JSON array in `values`. */
static void find_values(line_printer *self, const item_list *general, const item *texts)
{
    uint32_t *starts = (void *)buffer_reserve(&self->starts, (general->count + 1) * sizeof *starts);
    bool is_covered = align_items(general, &self->shape, starts);
    buffer *out = &self->values;
    out->size = 0;
    buffer_add_string(out, "[");
    for (size_t i = 0; is_covered && i < general->count; i++) {
        if (general->items[i].sort != ITEM_VARIABLE)
            continue;
        self->value.size = 0;
        for (uint32_t at = starts[i]; at < starts[i + 1]; at++)
            buffer_add(&self->value, texts[at].text, texts[at].size);
        buffer_add_string(out, out->size > 1 ? ",\"" : "\"");
        buffer_add_escaped(out, ESCAPE_JSON, self->value.bytes, self->value.size);
        buffer_add_string(out, "\"");
    }
    buffer_add_string(out, "]");
}

static bool print_row(line_printer *self, const line_header *header, const char *shape)
{
    static const char *const ends[] = {
        [FORMAT_TSV] = "\n", [FORMAT_CSV] = CSV_ROW_END, [FORMAT_JSONL] = "}\n"};
    items_read(&self->shape, shape, header->shape_size);
    const row_plan *plan = plan_for(self, shape, header->shape_size);
    find_values(self, &plan->items, texts_of_items(self, shape + header->shape_size));

    buffer *row = &self->row;
    buffer_add_string(row, self->format == FORMAT_JSONL ? "{\"line\":" : "");
    buffer_add_decimal(row, header->number);
    buffer_add(row, plan->columns.bytes, plan->columns.size);
    if (self->format == FORMAT_JSONL) {
        buffer_add_string(row, ",\"values\":");
        buffer_add(row, self->values.bytes, self->values.size);
    } else {
        add_cell(self, row, "values", &self->values);
    }
    if (settings_name_files(self->settings))
        add_cell(self, row, "file", &self->file);
    buffer_add_string(row, ends[self->format]);
    return output_drain(row);
}

static void print_header(line_printer *self)
{
    static const char *const names[] = {"id", "template", "values", "file"};
    bool is_csv = self->format == FORMAT_CSV;
    buffer_add_string(&self->row, "line");
    for (size_t i = 0; i < COUNT_OF(names) - !settings_name_files(self->settings); i++)
        buffer_printf(&self->row, "%c%s", is_csv ? ',' : '\t', names[i]);
    buffer_add_string(&self->row, is_csv ? CSV_ROW_END : "\n");
    self->header_is_due = false;
}

static bool print_record(line_printer *self, const line_header *header, const char *bytes)
{
    if (self->header_is_due)
        print_header(self);
    if (header->number > 0)
        return print_row(self, header, bytes);
    self->file.size = 0;
    buffer_add(&self->file, bytes, header->size);
    return output_drain(&self->row);
}

/* ---- Waiting ---- */

static bool fail_to_spool(const line_printer *self)
{
    say("--per-line cannot keep its lines in %s until the templates are known: %s; set TMPDIR",
        self->spool_folder, strerror(errno));
    return false;
}

static bool open_spool(line_printer *self)
{
    const char *folder = getenv("TMPDIR");
    self->spool_folder = folder && *folder ? folder : "/tmp";
    buffer path = {0};
    buffer_printf(&path, "%s/relex-XXXXXX", self->spool_folder);
    buffer_string(&path);
    int descriptor = mkstemp(path.bytes);
    if (descriptor >= 0) {
        unlink(path.bytes);
        self->spool = allocated(fdopen(descriptor, "w+"));
    } else {
        fail_to_spool(self);
    }
    buffer_free(&path);
    return descriptor >= 0;
}

static bool pass_on(line_printer *self, uint64_t number, uint32_t shape_size)
{
    const buffer *record = &self->record;
    line_header header = {number, shape_size, (uint32_t)record->size};
    if (!self->spool)
        return print_record(self, &header, record->bytes);
    return (fwrite(&header, sizeof header, 1, self->spool) == 1 &&
            fwrite(record->bytes, 1, record->size, self->spool) == record->size) ||
           fail_to_spool(self);
}

bool line_printer_begin_file(line_printer *self, const char *name)
{
    self->record.size = 0;
    buffer_add_string(&self->record, name);
    return pass_on(self, 0, 0);
}

bool line_printer_add(line_printer *self, const marked_line *line)
{
    self->record.size = 0;
    buffer_add(&self->record, line->shape, line->shape_size);
    for (uint32_t i = 0; i < line->value_count; i++) {
        uint32_t size = line->values[i].end - line->values[i].start;
        buffer_add(&self->record, &size, sizeof size);
        buffer_add(&self->record, line->line->text + line->values[i].start, size);
    }
    return pass_on(self, line->line->number, line->shape_size);
}

bool line_printer_release(line_printer *self, const template_list *templates)
{
    if (ferror(self->spool)) /* which has been reported */
        return false;
    if (fseek(self->spool, 0, SEEK_SET) != 0)
        return fail_to_spool(self);
    self->index.templates = templates;
    self->record.size = 0;
    line_header header;
    while (fread(&header, sizeof header, 1, self->spool) == 1) {
        char *bytes = buffer_reserve(&self->record, header.size);
        if (fread(bytes, 1, header.size, self->spool) != header.size)
            return fail_to_spool(self);
        if (!print_record(self, &header, bytes))
            return false;
    }
    return !ferror(self->spool) || fail_to_spool(self);
}

line_printer *line_printer_new(const run_settings *settings, const shape_table *table,
                               const template_list *templates)
{
    line_printer *self = allocated(calloc(1, sizeof *self));
    self->settings = settings;
    self->format = settings->format == FORMAT_TEXT ? FORMAT_TSV : (output_format)settings->format;
    self->index = (template_index){table, .templates = templates};
    self->header_is_due = self->format != FORMAT_JSONL && !settings->no_header &&
                          input_opens_output(&settings->input);
    if (!table || templates || open_spool(self))
        return self;
    free(self);
    return NULL;
}

static void free_plan(row_plan *plan)
{
    items_free(&plan->items);
    buffer_free(&plan->columns);
}

void line_printer_free(line_printer *self)
{
    if (!self)
        return;
    if (self->spool)
        fclose(self->spool);
    template_index_free(&self->index);
    free_plan(&self->own);
    for (size_t i = 0; i < CACHED_PLANS; i++)
        free_plan(&self->plans[i]);
    items_free(&self->shape);
    buffer *buffers[] = {&self->record, &self->file,   &self->texts, &self->starts,
                         &self->value,  &self->values, &self->row};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    free(self);
}
