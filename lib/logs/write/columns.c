#include "logs/write/columns.h"

#include "logs/records/layouts.h"
#include "logs/write/csv.h"

#include <stdlib.h>

void rx_columns_free(rx_columns *self)
{
    free(self->list.items);
    free(self->column_of_key.items);
    rx_interner_free(&self->keys);
    rx_arena_free(&self->arena);
}

uint32_t rx_column_of(const rx_columns *self, const char *key, size_t size)
{
    uint32_t id = rx_interner_find(&self->keys, key, size);
    return id == RX_NO_ID ? RELEX_NOT_FOUND : self->column_of_key.items[id];
}

size_t rx_append_header(rx_text *text, const rx_columns *self, bool is_csv)
{
    size_t guarded = 0;
    for (size_t i = 0; i < self->list.count; i++) {
        rx_name title = self->list.items[i].title;
        rx_text_append_string(text, i == 0 ? "" : is_csv ? "," : "\t");
        if (is_csv)
            guarded += rx_text_append_csv(text, title.text, title.size);
        else
            rx_text_append_escaped(text, RX_ESCAPE_TSV, title.text, title.size);
    }
    rx_text_append_string(text, is_csv ? RX_CSV_ROW_END : "\n");
    return guarded;
}

/* ---- Adding columns ---- */

static rx_name keep(rx_columns *self, const char *text, size_t size)
{
    rx_name kept = rx_arena_copy_name(&self->arena, text, size);
    self->failed |= !kept.text;
    return kept;
}

/* Returns the column's number; it may have been there already. That means nothing after a failure.
 */
static uint32_t add_column(rx_columns *self, const char *name, size_t size, bool is_field)
{
    for (uint32_t i = 0; i < self->list.count; i++)
        if (self->list.items[i].is_field == is_field &&
            rx_name_equals(self->list.items[i].name, name, size))
            return i;
    rx_name kept = keep(self, name, size);
    self->failed |=
        self->failed || !RX_PUSH(&self->list, (rx_column){kept, kept, .is_field = is_field});
    return (uint32_t)self->list.count - 1;
}

static uint32_t add_own_column(rx_columns *self, const char *name)
{
    return add_column(self, name, strlen(name), false);
}

/* Gives a field the column of its name in JSON: a capture [a] is a, and _kind is __kind. NULL after
 * a failure. */
static rx_column *add_column_for(rx_columns *self, const rx_known_field *field)
{
    bool is_path = field->origin == RX_FROM_CAPTURE && field->prefix.size == 0;
    rx_name own = is_path && field->depth == 1 ? field->path : field->key;
    rx_text name = {0};
    rx_text_append_string(&name, rx_looks_reserved(own) ? "_" : "");
    rx_text_append(&name, own.text, own.size);
    uint32_t number = add_column(self, name.data, name.size, true);
    uint32_t id = rx_intern(&self->keys, field->key.text, field->key.size);
    self->failed |= name.failed || id == RX_NO_ID ||
                    (id == self->column_of_key.count && !RX_PUSH(&self->column_of_key, number));
    self->has_paths |= is_path && field->depth > 1;
    rx_text_free(&name);
    return self->failed ? NULL : &self->list.items[number];
}

static void begin(rx_columns *self)
{
    *self =
        (rx_columns){.kind = RELEX_NOT_FOUND, .file = RELEX_NOT_FOUND, .other = RELEX_NOT_FOUND};
}

/* ---- Every field ---- */

/* A field that is parsed again gives way to the fields of its record. `outer` is that field. */
static void add_record_columns(rx_columns *self, const rx_schema *schema,
                               const rx_known_field *outer)
{
    for (rx_field_origin origin = RX_FROM_KIND; origin < RX_ORIGIN_COUNT; origin++) {
        for (size_t i = 0; i < schema->fields.count; i++) {
            const rx_known_field *field = &schema->fields.items[i];
            rx_name prefix = field->prefix;
            if (field->origin != origin || (prefix.size > 0) != (outer != NULL) ||
                (outer && !rx_name_equals(outer->path, prefix.text, prefix.size - 1)))
                continue;
            if (field->is_parsed_again)
                add_record_columns(self, schema, field);
            else
                add_column_for(self, field);
        }
    }
}

relex_status rx_columns_of_schema(rx_columns *self, const rx_schema *schema, bool with_other,
                                  bool with_file)
{
    begin(self);
    self->kind = add_own_column(self, "_kind");
    add_record_columns(self, schema, NULL);
    if (with_other || schema->open_prefixes.count > 0)
        self->other = add_own_column(self, "_other");
    if (with_file)
        self->file = add_own_column(self, "_file");
    return self->failed ? RELEX_ERROR_MEMORY : RELEX_OK;
}

/* ---- Picked fields ---- */

/* How a picked name may stand for a known field. The first way that finds any holds. */
typedef enum likeness { SAME_NAME, SAME_PATH, OBJECT_AROUND, LIKENESS_COUNT } likeness;

static bool is_like(likeness way, const rx_known_field *picked, const rx_known_field *known)
{
    rx_name wanted = picked->path;
    if (way == OBJECT_AROUND)
        return known->depth > 1 && known->path.size > wanted.size &&
               known->path.text[wanted.size] == '.' &&
               memcmp(known->path.text, wanted.text, wanted.size) == 0;
    return rx_name_equals(known->path, wanted.text, wanted.size) &&
           (way == SAME_PATH || known->depth == picked->depth);
}

static bool pick_known(rx_columns *self, const rx_schema *schema, const rx_known_field *picked)
{
    bool found = false;
    for (likeness way = SAME_NAME; !found && way < LIKENESS_COUNT; way++) {
        for (size_t i = 0; i < schema->fields.count; i++) {
            if (!is_like(way, picked, &schema->fields.items[i]))
                continue;
            found = true;
            rx_column *column = add_column_for(self, &schema->fields.items[i]);
            if (column && way != OBJECT_AROUND)
                column->title = picked->key;
        }
    }
    return found;
}

static bool pick(rx_columns *self, const rx_schema *schema, const char *name)
{
    name += rx_looks_reserved((rx_name){name, strlen(name)});
    rx_known_field picked = {keep(self, name, strlen(name)), .origin = RX_FROM_INPUT};
    rx_text path = {0};
    picked.depth = rx_text_append_dotted(&path, (rx_name){name, strlen(name)});
    picked.path = keep(self, path.data, path.size);
    self->failed |= path.failed;
    rx_text_free(&path);
    if (self->failed || pick_known(self, schema, &picked))
        return true;
    if (!rx_schema_is_open_at(schema, picked.path))
        return false;
    rx_column *column = add_column_for(self, &picked);
    if (column) {
        column->is_guessed = true;
        if (memchr(picked.path.text, '.', picked.path.size))
            column->inner = picked.path;
        self->has_inner |= column->inner.size > 0;
    }
    return true;
}

relex_status rx_columns_of_names(rx_columns *self, const rx_schema *schema,
                                 const char *const *names, size_t count, bool with_file,
                                 relex_diagnostics *diagnostics)
{
    begin(self);
    relex_status status = RELEX_OK;
    for (size_t i = 0; i < count; i++) {
        if (strcmp(names[i], "_kind") == 0)
            self->kind = add_own_column(self, "_kind");
        else if (strcmp(names[i], "_file") == 0)
            self->file = add_own_column(self, "_file");
        else if (!pick(self, schema, names[i]))
            status = rx_schema_refuse(schema, names[i], diagnostics);
    }
    if (with_file)
        self->file = add_own_column(self, "_file");
    return self->failed ? RELEX_ERROR_MEMORY : status;
}
