/* Fields straight from a stream: of a token in its batch, or of a whole message. */
#include "fields/fields.h"
#include "stream/message.h"

static const size_t LOOK_AHEAD = 2; /* tokens */

relex_status relex_fields_locate_token(relex_fields *fields, const relex_batch *batch, size_t index,
                                       const uint32_t **bounds)
{
    *bounds = rx_batch_bounds(batch, index);
    if (*bounds)
        return RELEX_OK;
    if (index + 2 * LOOK_AHEAD < batch->count)
        rx_finder_expect(&fields->finder, batch->rules[index + LOOK_AHEAD],
                         batch->rules[index + 2 * LOOK_AHEAD]);
    return relex_fields_locate(fields, batch->scanner, batch->rules[index],
                               (const char *)batch->text + batch->starts[index],
                               batch->ends[index] - batch->starts[index], bounds);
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

static uint32_t capture_count(const relex_batch *batch, size_t index)
{
    return batch->scanner->kinds.rules[batch->rules[index]].capture_count;
}

relex_status relex_fields_locate_batch(relex_fields *fields, const relex_batch *batch,
                                       const relex_columns **columns)
{
    size_t width = 1;
    for (size_t i = 0; i < batch->count; i++)
        if (capture_count(batch, i) > width)
            width = capture_count(batch, i);
    size_t stride = batch->count;
    if (!RX_RESERVE(&fields->cells, 2 * width * stride))
        return RELEX_ERROR_MEMORY;
    uint32_t *starts = fields->cells.items;
    uint32_t *ends = starts + width * stride;
    for (size_t i = 0; i < batch->count; i++) {
        const uint32_t *bounds;
        relex_status status = relex_fields_locate_token(fields, batch, i, &bounds);
        if (status != RELEX_OK)
            return status;
        for (size_t c = 0; c < capture_count(batch, i); c++, bounds += 2) {
            bool took_part = bounds[0] != RX_UNSET;
            starts[c * stride + i] = took_part ? batch->starts[i] + bounds[0] : RX_UNSET;
            ends[c * stride + i] = batch->starts[i] + bounds[1];
        }
    }
    fields->columns = (relex_columns){starts, ends, stride};
    *columns = &fields->columns;
    return RELEX_OK;
}

relex_status relex_fields_extract_row(relex_fields *fields, const relex_batch *batch,
                                      const relex_columns *columns, size_t index,
                                      const relex_field **list, size_t *count)
{
    *list = NULL;
    *count = 0;
    size_t width = capture_count(batch, index);
    if (width == 0)
        return RELEX_OK;
    if (!RX_RESERVE(&fields->scratch, 2 * width))
        return RELEX_ERROR_MEMORY;
    for (size_t c = 0; c < width; c++) {
        fields->scratch.items[2 * c] = columns->starts[c * columns->stride + index];
        fields->scratch.items[2 * c + 1] = columns->ends[c * columns->stride + index];
    }
    return rx_fields_list(fields, batch->scanner, batch->rules[index], (const char *)batch->text,
                          fields->scratch.items, list, count);
}

relex_status relex_stream_parse_message(relex_stream *stream, relex_fields *fields,
                                        const char *text, size_t size, relex_message *message)
{
    rx_sole_token token = {0};
    relex_status status = rx_colours_remove(&stream->colours, &text, &size)
                              ? rx_stream_scan_message(stream, text, size, &token)
                              : RELEX_ERROR_MEMORY;
    const relex_rule *rule = &stream->scanner->kinds.rules[token.rule];
    *message = (relex_message){token.rule, rule->kind, rule->kind_name, NULL, 0};
    if (token.rule != 0 && token.bounds)
        status = rx_fields_list(fields, stream->scanner, token.rule, text + token.start,
                                token.bounds, &message->fields, &message->field_count);
    else if (token.rule != 0)
        status =
            relex_fields_extract(fields, stream->scanner, token.rule, text + token.start,
                                 token.end - token.start, &message->fields, &message->field_count);
    rx_stream_end_message(stream);
    return status;
}
