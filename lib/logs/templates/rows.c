/* A row for each line, with its template and the values of the template's variables.
 *
 * When shapes are merged, no template is final before the input ends. The lines then wait in a
 * temporary file, so that any input will do and each is read once. */
#include <fcntl.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "logs/templates/templates.h"
#include "support/escape.h"

/* A line on its way to a row is this, then the shape, and then each value after its uint32_t size.
 * One with no hash and no number holds the name of an input in place of these. */
typedef struct entry_header {
    uint64_t number, hash;
    uint32_t shape_size, size;
} entry_header;

/* What the rows of one template share: all between the line's number and its values. */
typedef struct rx_row_cells {
    const char *text;
    size_t size;
    uint64_t guarded_cells, replaced_bytes;
} rx_row_cells;

typedef struct rx_line_rows {
    FILE *waiting;
    const char *folder;
    bool has_header;
    rx_shape_items general; /* the items of the template at hand */
    RX_ARRAY(uint32_t) starts;
    rx_text entry, input_name, text, values;
} rx_line_rows;

/* ---- Rows ---- */

/* Appends the id and the text of a template, and keeps a copy for it unless it is NULL. */
static bool add_new_cells(relex_templates *self, const rx_shape_items *items, rx_template *owner)
{
    enum { ID_BYTES = 8 };
    rx_text *text = &self->rows->text;
    rx_text_truncate(text, 0);
    rx_items_spell_plain(items, text);
    unsigned char digest[crypto_hash_sha256_BYTES];
    char id[2 * ID_BYTES + 1];
    crypto_hash_sha256(digest, (const unsigned char *)rx_text_string(text), text->size);
    sodium_bin2hex(id, sizeof id, digest, ID_BYTES);

    rx_row_cells before = {NULL, self->out.size, self->report.guarded_cells,
                           self->report.replaced_bytes};
    rx_append_table_cell(self, "id", id, strlen(id));
    rx_append_table_cell(self, "template", rx_text_string(text), text->size);
    if (!owner)
        return true;
    size_t size = self->out.size - before.size;
    rx_row_cells cells = {
        rx_arena_copy(&self->list.arena, rx_text_string(&self->out) + before.size, size), size,
        self->report.guarded_cells - before.guarded_cells,
        self->report.replaced_bytes - before.replaced_bytes};
    owner->cells = rx_arena_copy(&self->list.arena, &cells, sizeof cells);
    return cells.text && owner->cells;
}

/* Appends the cells of the line's template, and returns its items; NULL when memory runs out. */
static const rx_shape_items *add_template(relex_templates *self, const entry_header *header)
{
    rx_template *found = NULL;
    if (self->report.merges && header->shape_size > 0 &&
        !(rx_templates_merge(self) &&
          rx_template_list_find(&self->list, &self->table, header->hash, &self->items, &found)))
        return NULL;
    const rx_shape_items *items = found ? &self->rows->general : &self->items;
    if (found && !rx_items_read(&self->rows->general, found->marked, found->marked_size))
        return NULL;
    if (!found || !found->cells)
        return add_new_cells(self, items, found) ? items : NULL;
    rx_text_append(&self->out, found->cells->text, found->cells->size);
    self->report.guarded_cells += found->cells->guarded_cells;
    self->report.replaced_bytes += found->cells->replaced_bytes;
    return items;
}

/* Leaves a JSON array in the rows' `values`. `stored` holds the value of each mark of the shape. */
static void find_values(relex_templates *self, const rx_shape_items *general, const char *stored)
{
    rx_line_rows *rows = self->rows;
    const uint32_t *starts = rows->starts.items;
    bool is_covered = rx_items_align(general, &self->items, rows->starts.items);
    rx_text_truncate(&rows->values, 0);
    rx_text_append_string(&rows->values, "[");
    for (size_t i = 0; is_covered && i < general->count; i++) {
        if (general->items[i].sort != RX_ITEM_VARIABLE)
            continue;
        rx_text_truncate(&rows->text, 0);
        for (uint32_t at = starts[i]; at < starts[i + 1]; at++) {
            rx_shape_item piece = self->items.items[at];
            if (piece.sort == RX_ITEM_VARIABLE) {
                memcpy(&piece.size, stored, sizeof piece.size);
                piece.text = stored + sizeof piece.size;
                stored = piece.text + piece.size;
            }
            rx_text_append(&rows->text, piece.text, piece.size);
        }
        rx_text_append_string(&rows->values, rows->values.size > 1 ? ",\"" : "\"");
        self->report.replaced_bytes += rx_text_append_escaped(
            &rows->values, RX_ESCAPE_JSON, rx_text_string(&rows->text), rows->text.size);
        rx_text_append_string(&rows->values, "\"");
    }
    rx_text_append_string(&rows->values, "]");
}

static bool write_entry(relex_templates *self, const entry_header *header, const char *bytes)
{
    rx_line_rows *rows = self->rows;
    bool with_names = self->flags & RELEX_TEMPLATES_WITH_NAMES;
    if (!rows->has_header)
        rx_append_table_header(self, with_names ? "line\tid\ttemplate\tvalues\tfile"
                                                : "line\tid\ttemplate\tvalues");
    rows->has_header = true;
    if (header->number == 0 && header->hash == 0) {
        rx_text_truncate(&rows->input_name, 0);
        rx_text_append(&rows->input_name, bytes, header->size);
        return rx_templates_check(self, !rows->input_name.failed) && rx_templates_flush(self);
    }

    rx_begin_table_row(self, "line", header->number);
    const rx_shape_items *general =
        rx_items_read(&self->items, bytes, header->shape_size) ? add_template(self, header) : NULL;
    if (!general || !RX_RESERVE(&rows->starts, general->count + 1))
        return rx_templates_check(self, false);
    find_values(self, general, bytes + header->shape_size);
    if (self->format == RELEX_TEMPLATES_JSONL) {
        rx_text_append_string(&self->out, ",\"values\":");
        rx_text_append(&self->out, rows->values.data, rows->values.size);
    } else {
        rx_append_table_cell(self, "values", rx_text_string(&rows->values), rows->values.size);
    }
    if (with_names)
        rx_append_table_cell(self, "file", rx_text_string(&rows->input_name),
                             rows->input_name.size);
    return rx_templates_check(self, !rows->text.failed && !rows->values.failed) &&
           rx_end_table_row(self);
}

/* ---- Waiting ---- */

static bool fail_to_wait(relex_templates *self)
{
    return rx_templates_fail(
        self, RELEX_ERROR_IO,
        "--per-line cannot keep its lines in %s until the templates are known: %m; set TMPDIR",
        self->rows->folder);
}

static bool open_waiting_file(relex_templates *self)
{
    const char *folder = getenv("TMPDIR");
    self->rows->folder = folder && *folder ? folder : "/tmp";
    rx_text *path = &self->scratch;
    rx_text_truncate(path, 0);
    rx_text_printf(path, "%s/relex-XXXXXX", self->rows->folder);
    if (!rx_templates_check(self, !path->failed))
        return false;
    int descriptor = mkostemp(path->data, O_CLOEXEC);
    if (descriptor < 0)
        return fail_to_wait(self);
    unlink(path->data);
    if (!(self->rows->waiting = fdopen(descriptor, "w+")))
        close(descriptor);
    return rx_templates_check(self, self->rows->waiting);
}

/* Begins an entry with these bytes. */
static bool begin_entry(relex_templates *self, const char *bytes, size_t size)
{
    if (!self->rows && !(self->rows = calloc(1, sizeof *self->rows)))
        return rx_templates_check(self, false);
    rx_text_truncate(&self->rows->entry, 0);
    rx_text_append(&self->rows->entry, bytes, size);
    return !rx_line_rows_must_wait(self) || self->rows->waiting || open_waiting_file(self);
}

static bool end_entry(relex_templates *self, entry_header header)
{
    const rx_text *entry = &self->rows->entry;
    FILE *waiting = self->rows->waiting;
    header.size = (uint32_t)entry->size;
    if (!rx_templates_check(self, !entry->failed))
        return false;
    if (!waiting)
        return write_entry(self, &header, rx_text_string(entry));
    return (fwrite(&header, sizeof header, 1, waiting) == 1 &&
            fwrite(rx_text_string(entry), 1, entry->size, waiting) == entry->size) ||
           fail_to_wait(self);
}

bool rx_line_rows_begin_input(relex_templates *self, const char *name)
{
    return begin_entry(self, name, strlen(name)) && end_entry(self, (entry_header){0});
}

bool rx_line_rows_add(relex_templates *self, const rx_log_line *line, const rx_shape *shape,
                      const rx_variable *values, size_t value_count)
{
    if (!begin_entry(self, shape->shown.text, shape->shown.size))
        return false;
    for (size_t i = 0; i < value_count; i++) {
        uint32_t size = values[i].end - values[i].start;
        rx_text_append(&self->rows->entry, &size, sizeof size);
        rx_text_append(&self->rows->entry, line->text + values[i].start, size);
    }
    return end_entry(
        self, (entry_header){line->number, shape->hash, .shape_size = (uint32_t)shape->shown.size});
}

void rx_line_rows_write_waiting(relex_templates *self)
{
    rx_line_rows *rows = self->rows;
    if (!rows || !rows->waiting || self->report.status != RELEX_OK)
        return;
    rx_text_truncate(&rows->entry, 0);
    bool ok = fseek(rows->waiting, 0, SEEK_SET) == 0;
    entry_header header;
    while (ok && fread(&header, sizeof header, 1, rows->waiting) == 1) {
        char *bytes = rx_text_reserve(&rows->entry, header.size);
        ok = rx_templates_check(self, bytes) &&
             fread(bytes, 1, header.size, rows->waiting) == header.size &&
             write_entry(self, &header, bytes);
    }
    if (!ok || ferror(rows->waiting))
        fail_to_wait(self);
    fclose(rows->waiting);
    rows->waiting = NULL;
}

void rx_line_rows_free(rx_line_rows *rows)
{
    if (!rows)
        return;
    if (rows->waiting)
        fclose(rows->waiting);
    free(rows->general.items);
    free(rows->starts.items);
    rx_text_free(&rows->entry);
    rx_text_free(&rows->input_name);
    rx_text_free(&rows->text);
    rx_text_free(&rows->values);
    free(rows);
}
