/* Fields straight from a stream: of the tokens in a batch, or of a whole message. */
#include "fields/fields.h"
#include "stream/message.h"

/* A batch belongs to one thread, so filling in its cells is invisible to the caller. */
static relex_status locate(relex_fields *fields, const relex_batch *batch)
{
    return batch->is_located ? RELEX_OK : rx_locate_batch(&fields->locator, (relex_batch *)batch);
}

relex_status relex_fields_locate_batch(relex_fields *fields, const relex_batch *batch,
                                       const relex_columns **columns)
{
    relex_status status = locate(fields, batch);
    const rx_cells *cells = &batch->cells;
    *columns = status == RELEX_OK ? &fields->columns : NULL;
    if (status == RELEX_OK)
        fields->columns =
            (relex_columns){cells->items, cells->items + cells->pitch, 2 * cells->pitch};
    return status;
}

relex_status relex_fields_locate_token(relex_fields *fields, const relex_batch *batch, size_t index,
                                       const uint32_t **bounds)
{
    *bounds = NULL;
    uint32_t tag_count = 2 * batch->scanner->kinds.rules[batch->rules[index]].capture_count;
    relex_status status = tag_count > 0 ? locate(fields, batch) : RELEX_OK;
    if (tag_count == 0 || status != RELEX_OK)
        return status;
    if (!RX_RESERVE(&fields->scratch, tag_count))
        return RELEX_ERROR_MEMORY;
    rx_cells_get_row(&batch->cells, index, fields->scratch.items, tag_count, batch->starts[index]);
    *bounds = fields->scratch.items;
    return RELEX_OK;
}

relex_status relex_fields_extract_token(relex_fields *fields, const relex_batch *batch,
                                        size_t index, const relex_field **list, size_t *count)
{
    *list = NULL;
    *count = 0;
    const uint32_t *bounds;
    relex_status status = relex_fields_locate_token(fields, batch, index, &bounds);
    return bounds ? rx_fields_list(fields, batch->scanner, batch->rules[index],
                                   (const char *)batch->text + batch->starts[index], bounds, list,
                                   count)
                  : status;
}

relex_status relex_stream_parse_message(relex_stream *stream, relex_fields *fields,
                                        const char *text, size_t size, relex_message *message)
{
    rx_sole_token token = {0};
    relex_status status =
        !stream->colours.is_on || rx_colours_remove(&stream->colours, &text, &size)
            ? rx_stream_scan_message(stream, &fields->locator, text, size, &token)
            : RELEX_ERROR_MEMORY;
    const relex_rule *rule = &stream->scanner->kinds.rules[token.rule];
    *message = (relex_message){token.rule, rule->kind, rule->kind_name, NULL, 0};
    if (token.rule != 0 && !token.bounds && rule->capture_count > 0)
        status = rx_locate_in_message(&fields->locator, stream->scanner, token.rule,
                                      (const uint8_t *)text + token.start, token.end - token.start,
                                      &token.bounds);
    if (token.rule != 0 && token.bounds)
        status = rx_fields_list(fields, stream->scanner, token.rule, text + token.start,
                                token.bounds, &message->fields, &message->field_count);
    rx_stream_end_message(stream);
    return status;
}
