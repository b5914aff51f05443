#include "commands/parse/printer.h"

#include "commands/mismatch.h"
#include "csv.h"
#include "json/captures.h"
#include "json/members.h"

bool record_form_plan(record_form *self, const run_settings *settings, const relex_scanner *scanner)
{
    bool is_table = settings->format == FORMAT_CSV || settings->format == FORMAT_TSV;
    *self = (record_form){.format = is_table ? (output_format)settings->format : FORMAT_JSONL,
                          .names_files = settings_name_files(settings),
                          .explains = settings->explain};
    if (settings->fields.count > 0)
        self->names_files = settings->with_filename || name_list_has(&settings->fields, "_file");
    return (!is_table && settings->fields.count == 0) ||
           plan_columns(&self->columns, settings, scanner);
}

void record_form_free(record_form *self)
{
    column_list_free(&self->columns);
    buffer_free(&self->file);
    buffer_free(&self->ending);
}

void record_form_set_file(record_form *self, const char *name)
{
    self->file.size = self->ending.size = 0;
    buffer_add(&self->file, name, strlen(name) + 1);
    if (self->names_files)
        buffer_add_between(&self->ending, ",\"_file\":\"", ESCAPE_JSON, name, "\"");
    buffer_add_string(&self->ending, "}\n");
}

record_printer record_printer_new(const record_form *form, buffer *out)
{
    const column_list *columns = &form->columns;
    record_printer self = {form, out, .cells = cell_row_new(columns)};
    if (columns->has_paths && form->format == FORMAT_JSONL) {
        buffer names = {0};
        for (const column *each = columns->list; each < columns->list + columns->count; each++)
            add_field(&names,
                      (relex_field){.name = each->name.bytes, .name_size = each->name.size});
        self.column_keys = json_keys_named(fields_in(&names), columns->count);
        buffer_free(&names);
    }
    return self;
}

void record_printer_free(record_printer *self)
{
    cell_row_free(&self->cells);
    json_keys_free(&self->column_keys);
    json_scratch_free(&self->members);
    buffer_free(&self->scratch);
}

/* ---- Tables ---- */

static bool is_null(const relex_field *value)
{
    return value->type == RELEX_FIELD_JSON && *value->text == 'n';
}

static char *put_cell(char *out, output_format format, const relex_field *value,
                      const char *readable_end)
{
    char *number_end = is_number_type(value->type)
                           ? put_json_number(out, value->type, value->text, value->size)
                           : NULL;
    if (number_end)
        return number_end;
    return format == FORMAT_CSV
               ? put_csv(out, value->text, value->size, readable_end)
               : put_escaped(out, ESCAPE_TSV, value->text, value->size, readable_end);
}

static void add_row(record_printer *self, const log_record *record)
{
    output_format format = self->form->format;
    buffer *text = self->out;
    size_t start = text->size;
    for (uint32_t i = 0; i < self->form->columns.count; i++) {
        const relex_field *value = &self->cells.values[i];
        char *out = buffer_reserve(text, MEMBER_FRAME + ESCAPE_GROWTH * value->size);
        if (i > 0)
            *out++ = format == FORMAT_CSV ? ',' : '\t';
        if (value->text && !is_null(value))
            out = put_cell(out, format, value,
                           end_of_readable(value, record->text, record->readable_end));
        buffer_end_at(text, out);
    }
    if (format == FORMAT_TSV)
        buffer_add(text, "\n", 1);
    else /* readers pass over a blank line */
        buffer_add_string(text, text->size == start ? "\"\"" CSV_ROW_END : CSV_ROW_END);
}

void add_header(buffer *out, const record_form *form)
{
    bool is_csv = form->format == FORMAT_CSV;
    for (uint32_t i = 0; i < form->columns.count; i++) {
        const buffer *title = &form->columns.list[i].title;
        buffer_add_string(out, i == 0 ? "" : is_csv ? "," : "\t");
        if (is_csv)
            buffer_add_csv(out, title->bytes, title->size);
        else
            buffer_add_escaped(out, ESCAPE_TSV, title->bytes, title->size);
    }
    buffer_add_string(out, is_csv ? CSV_ROW_END : "\n");
}

/* ---- JSON ---- */

static void add_picked_members(record_printer *self, const log_record *record)
{
    const column_list *columns = &self->form->columns;
    for (uint32_t i = 0; i < columns->count; i++) {
        const relex_field *value = &self->cells.values[i];
        if (!value->text)
            continue;
        const buffer *key = &columns->list[i].key;
        char *out =
            buffer_reserve(self->out, MEMBER_FRAME + key->size + ESCAPE_GROWTH * value->size);
        out = put_value(put_buffer(out, key), value,
                        end_of_readable(value, record->text, record->readable_end));
        buffer_end_at(self->out, out);
    }
}

static void add_picked_object(record_printer *self, const log_record *record)
{
    buffer *text = self->out;
    size_t start = text->size;
    if (self->column_keys.count > 0)
        add_json_values(text, &self->column_keys, self->cells.values, self->column_keys.count,
                        &self->scratch);
    else
        add_picked_members(self, record);
    char *out = buffer_reserve(text, MEMBER_FRAME);
    buffer_end_at(text, PUT_LITERAL(out + (text->size == start), "}\n"));
    text->bytes[start] = '{'; /* in place of the first comma */
}

static void add_whole_object(record_printer *self, const log_record *record, json_keys *keys)
{
    const relex_rule *rule = relex_scanner_rule(record->scanner, record->rule);
    buffer_add_between(self->out, "{\"_kind\":\"", ESCAPE_JSON, rule->kind_name, "\"");
    bool are_captures = !rule->decodes;
    for (size_t i = 0; are_captures && i < record->count; i++)
        are_captures = record->fields[i].capture != RELEX_NOT_FOUND;
    if (are_captures && record->count > 0) {
        if (keys->count == 0)
            *keys = json_keys_of(record->scanner, record->rule);
        add_json_values(self->out, keys, record->fields, record->count, &self->scratch);
    } else if (record->count > 0) {
        add_json_fields(self->out, &self->members, record->fields, record->count, record->text,
                        record->readable_end);
    }
    buffer_add(self->out, self->form->ending.bytes, self->form->ending.size);
}

void print_record(record_printer *self, const log_record *record, json_keys *keys)
{
    if (self->form->columns.count == 0) {
        add_whole_object(self, record, keys);
        return;
    }
    fill_cells(&self->cells, record, self->form->file.bytes);
    if (self->form->format == FORMAT_JSONL)
        add_picked_object(self, record);
    else
        add_row(self, record);
}

/* ---- Unmatched text ---- */

/* Its text, and with --explain three fields more. */
typedef struct unmatched_fields {
    relex_field list[4];
    size_t count;
    relex_mismatch mismatch;
    char reached[MAX_DECIMAL_DIGITS + BUFFER_SLACK];
} unmatched_fields;

static void explain_piece(const unmatched_piece *piece, unmatched_fields *fields)
{
    fields->mismatch = find_mismatch(piece->scanner, piece->text, piece->size, NULL);
    const char *closest = relex_scanner_rule(piece->scanner, fields->mismatch.rule)->kind_name;
    const char *digits_end = put_decimal(fields->reached, fields->mismatch.offset);
    const char *part = fields->mismatch.part;
    fields->list[1] = named_field("closest", closest, strlen(closest));
    fields->list[2] =
        named_field("reached", fields->reached, (size_t)(digits_end - fields->reached));
    fields->list[2].type = RELEX_FIELD_INT;
    fields->list[3] = named_field("failed_at", part, strlen(part));
    fields->count = 4;
}

void print_unmatched(record_printer *self, const unmatched_piece *piece)
{
    const record_form *form = self->form;
    const char *end = piece->text + piece->size;
    unmatched_fields fields;
    fields.list[0] = named_field("text", piece->text, piece->size);
    fields.count = 1;
    if (form->explains)
        explain_piece(piece, &fields);
    if (form->format != FORMAT_JSONL) {
        log_record record = {piece->scanner,       0, piece->text, piece->size, end, fields.list,
                             .count = fields.count};
        if (shows_unmatched(form) && (piece->size > 0 || piece->is_first))
            print_record(self, &record, NULL);
        return;
    }
    if (piece->is_first)
        buffer_add_string(self->out, "{\"_kind\":\"unmatched\",\"text\":\"");
    buffer_add_escaped(self->out, ESCAPE_JSON, piece->text, piece->size);
    if (!piece->is_last)
        return;
    buffer_add(self->out, "\"", 1);
    if (fields.count > 1)
        add_json_fields(self->out, &self->members, fields.list + 1, fields.count - 1, end, end);
    buffer_add(self->out, form->ending.bytes, form->ending.size);
}
