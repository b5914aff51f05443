#include "logs/records/reader.h"

#include <stdlib.h>

bool rx_reader_init(rx_reader *self)
{
    *self = (rx_reader){.fields = relex_fields_new()};
    return self->fields != NULL;
}

void rx_reader_free(rx_reader *self)
{
    relex_fields_free(self->fields);
    free(self->list.items);
    rx_text_free(&self->texts);
}

/* The engine gives text that is no JSON as one string. Beside other captures that is a field like
 * any other; alone, it leaves nothing of the record. */
static bool is_broken_json(const relex_scanner *scanner, uint32_t rule, const relex_field *list,
                           size_t count)
{
    return count == 1 && list[0].capture == 0 &&
           relex_scanner_rule(scanner, rule)->capture_count == 1 &&
           relex_scanner_capture(scanner, rule, 0)->type == RELEX_FIELD_JSON;
}

static relex_status split_w3c_lines(rx_reader *self, rx_w3c_header *header,
                                    const relex_field **list, size_t *count)
{
    const relex_field *fields = *list;
    size_t room = 0; /* Fields will point into the texts, so those must not move. */
    for (size_t i = 0; i < *count; i++)
        room += RX_W3C_TIMESTAMP_BYTES + fields[i].size;
    self->list.count = 0;
    rx_text_truncate(&self->texts, 0);
    relex_status status = rx_text_reserve(&self->texts, room) ? RELEX_OK : RELEX_ERROR_MEMORY;
    for (size_t i = 0; status == RELEX_OK && i < *count; i++) {
        const relex_field *field = &fields[i];
        if (field->type == RELEX_FIELD_W3C &&
            !rx_w3c_note_directive(header, field->text, field->size))
            status =
                rx_w3c_split_entry(header, field->text, field->size, &self->list, &self->texts);
        else if (!RX_PUSH(&self->list, *field))
            status = RELEX_ERROR_MEMORY;
    }
    *list = self->list.items;
    *count = self->list.count;
    return status;
}

relex_status rx_reader_settle(rx_reader *self, rx_w3c_header *header, const relex_scanner *scanner,
                              uint32_t rule, const relex_field **list, size_t *count)
{
    if (is_broken_json(scanner, rule, *list, *count))
        return RELEX_ERROR_UNMATCHED;
    return header ? split_w3c_lines(self, header, list, count) : RELEX_OK;
}

bool rx_capture_has_open_names(const relex_scanner *scanner, uint32_t rule, uint32_t capture)
{
    return relex_scanner_capture(scanner, rule, capture)->type == RELEX_FIELD_W3C ||
           relex_scanner_capture_expands(scanner, rule, capture);
}

rx_capture_survey rx_survey_captures(const relex_scanner *scanner)
{
    rx_capture_survey survey = {0};
    for (uint32_t rule = 1; rule < relex_scanner_rule_count(scanner); rule++) {
        const relex_rule *facts = relex_scanner_rule(scanner, rule);
        for (uint32_t i = 0; facts->kind != 0 && i < facts->capture_count; i++) {
            survey.has_captures = true;
            survey.has_open_names |= rx_capture_has_open_names(scanner, rule, i);
            survey.has_w3c |= relex_scanner_capture(scanner, rule, i)->type == RELEX_FIELD_W3C;
        }
    }
    return survey;
}
