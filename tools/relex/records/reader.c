#include "records/reader.h"

record_reader record_reader_new(void)
{
    return (record_reader){.fields = allocated(relex_fields_new())};
}

void record_reader_free(record_reader *self)
{
    relex_fields_free(self->fields);
    buffer_free(&self->list);
    buffer_free(&self->texts);
}

/* The library gives text that is no JSON as one string. Beside other captures that is a field like
 * any other; alone, it leaves nothing of the record. */
static bool is_broken_json(const log_record *record)
{
    return record->count == 1 && record->fields[0].capture == 0 &&
           relex_scanner_rule(record->scanner, record->rule)->capture_count == 1 &&
           relex_scanner_capture(record->scanner, record->rule, 0)->type == RELEX_FIELD_JSON;
}

static bool split_w3c_lines(record_reader *self, w3c_header *header, log_record *record)
{
    self->list.size = 0;
    self->texts.size = 0;
    size_t room = 0; /* fields will point there, so it must not move */
    for (size_t i = 0; i < record->count; i++)
        room += W3C_TIMESTAMP_BYTES + record->fields[i].size;
    buffer_reserve(&self->texts, room);
    for (size_t i = 0; i < record->count; i++) {
        const relex_field *field = &record->fields[i];
        if (field->type != RELEX_FIELD_W3C || w3c_note_directive(header, field->text, field->size))
            add_field(&self->list, *field);
        else if (!w3c_split_entry(header, field->text, field->size, &self->list, &self->texts))
            return false;
    }
    record->fields = fields_in(&self->list);
    record->count = count_fields(&self->list);
    return true;
}

bool read_record(record_reader *self, w3c_header *header, log_record *record)
{
    relex_status status =
        record->batch
            ? relex_fields_extract_token(self->fields, record->batch, record->index,
                                         &record->fields, &record->count)
            : relex_fields_extract(self->fields, record->scanner, record->rule, record->text,
                                   record->size, &record->fields, &record->count);
    if (status != RELEX_OK)
        allocated(NULL);
    return !is_broken_json(record) && (!header || split_w3c_lines(self, header, record));
}

capture_survey survey_captures(const relex_scanner *scanner, buffer *named)
{
    capture_survey survey = {0};
    for (uint32_t rule = 1; rule < relex_scanner_rule_count(scanner); rule++) {
        const relex_rule *facts = relex_scanner_rule(scanner, rule);
        for (uint32_t i = 0; facts->kind != 0 && i < facts->capture_count; i++) {
            const relex_field *capture = relex_scanner_capture(scanner, rule, i);
            bool is_w3c = capture->type == RELEX_FIELD_W3C;
            bool expands = is_w3c || relex_scanner_capture_expands(scanner, rule, i);
            survey.has_captures = true;
            survey.has_open_names |= expands;
            survey.has_w3c |= is_w3c;
            if (named && !expands)
                add_field(named, *capture);
        }
    }
    return survey;
}
