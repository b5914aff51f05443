#include "commands/parse/cells.h"

#include <stdlib.h>

#include "json/members.h"

cell_row cell_row_new(const column_list *columns)
{
    cell_row self = {columns, allocated(calloc(columns->count + 1, sizeof(relex_field))),
                     allocated(calloc(columns->count + 1, sizeof(cell_notes))),
                     .inner = allocated(relex_fields_new())};
    for (uint32_t i = 0; i < columns->count; i++)
        self.values[i].capture = i;
    return self;
}

void cell_row_free(cell_row *self)
{
    for (uint32_t i = 0; i < self->columns->count; i++)
        buffer_free(&self->notes[i].text);
    free(self->values);
    free(self->notes);
    buffer_free(&self->others);
    json_scratch_free(&self->scratch);
    relex_fields_free(self->inner);
}

static inline void set_cell(cell_row *self, uint32_t number, const char *text, size_t size,
                            relex_field_type type)
{
    relex_field *value = &self->values[number];
    value->text = text;
    value->size = size;
    value->type = type;
    self->notes[number].was_filled = true;
}

static void set_to_notes(cell_row *self, uint32_t number, relex_field_type type)
{
    const buffer *text = &self->notes[number].text;
    set_cell(self, number, text->bytes, text->size, type);
}

/* ---- A name that comes more than once ---- */

static void add_item(buffer *array, char before, const relex_field *value)
{
    char *out = buffer_reserve(array, MEMBER_FRAME + ESCAPE_GROWTH * value->size);
    *out++ = before;
    buffer_end_at(array, put_value(out, value, value->text + value->size));
}

static void gather(cell_row *self, uint32_t number, const relex_field *field)
{
    cell_notes *notes = &self->notes[number];
    if (!notes->is_array) {
        notes->is_array = true;
        notes->text.size = 0;
        add_item(&notes->text, '[', &self->values[number]);
    }
    add_item(&notes->text, ',', field);
}

static void close_arrays(cell_row *self)
{
    for (uint32_t i = 0; i < self->columns->count; i++) {
        if (!self->notes[i].is_array)
            continue;
        self->notes[i].is_array = false;
        buffer_add_string(&self->notes[i].text, "]");
        set_to_notes(self, i, RELEX_FIELD_JSON);
    }
}

/* ---- Values within JSON objects ---- */

/* The member that has the whole path for its name, or else the first object whose name opens it. */
static const relex_field *next_step(const relex_field *members, size_t count, const char *path,
                                    size_t size)
{
    const relex_field *step = NULL;
    for (size_t i = 0; i < count; i++) {
        const relex_field *member = &members[i];
        if (member->name_size > size || memcmp(member->name, path, member->name_size) != 0)
            continue;
        if (member->name_size == size)
            return member;
        if (!step && path[member->name_size] == '.' && member->type == RELEX_FIELD_JSON)
            step = member;
    }
    return step;
}

static void fill_from_within(cell_row *self, uint32_t number, const log_record *record)
{
    const char *path = self->columns->list[number].inner.bytes;
    size_t size = self->columns->list[number].inner.size;
    const relex_field *members = record->fields;
    size_t count = record->count;
    const relex_field *step = NULL;
    while ((step = next_step(members, count, path, size)) && step->name_size < size) {
        path += step->name_size + 1;
        size -= step->name_size + 1;
        if (relex_fields_members(self->inner, step->text, step->size, &members, &count) ==
            RELEX_ERROR_MEMORY)
            allocated(NULL);
    }
    if (!step)
        return;
    self->notes[number].text.size = 0;
    buffer_add(&self->notes[number].text, step->text, step->size);
    set_to_notes(self, number, step->type);
}

/* ---- The row ---- */

static void fill_other(cell_row *self, const log_record *record)
{
    buffer *object = &self->notes[self->columns->other].text;
    object->size = 0;
    add_json_fields(object, &self->scratch, fields_in(&self->others), count_fields(&self->others),
                    record->text, record->readable_end);
    object->bytes[0] = '{'; /* in place of the first comma */
    buffer_add_string(object, "}");
    set_to_notes(self, self->columns->other, RELEX_FIELD_JSON);
    self->others.size = 0;
}

void fill_cells(cell_row *self, const log_record *record, const char *file)
{
    const column_list *columns = self->columns;
    const relex_rule *rule = relex_scanner_rule(record->scanner, record->rule);
    for (uint32_t i = 0; i < columns->count; i++) {
        self->values[i].text = NULL;
        self->values[i].size = 0;
    }

    bool has_arrays = false;
    for (size_t i = 0; i < record->count; i++) {
        const relex_field *field = &record->fields[i];
        uint32_t number = column_of(columns, field);
        if (number == RELEX_NOT_FOUND) {
            if (columns->other != RELEX_NOT_FOUND)
                add_field(&self->others, *field);
        } else if (!self->values[number].text) {
            set_cell(self, number, field->text, field->size, field->type);
        } else if (rule->is_grok || rule->decodes || field->capture == RELEX_NOT_FOUND) {
            gather(self, number, field); /* but in Perl, the first group of a name wins */
            has_arrays = true;
        }
    }
    if (has_arrays)
        close_arrays(self);
    for (uint32_t i = 0; columns->has_inner && i < columns->count; i++)
        if (columns->list[i].inner.size > 0 && !self->values[i].text)
            fill_from_within(self, i, record);

    if (self->others.size > 0)
        fill_other(self, record);
    if (columns->kind != RELEX_NOT_FOUND)
        set_cell(self, columns->kind, rule->kind_name, strlen(rule->kind_name), RELEX_FIELD_STRING);
    if (columns->file != RELEX_NOT_FOUND)
        set_cell(self, columns->file, file, strlen(file), RELEX_FIELD_STRING);
}
