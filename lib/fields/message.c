/* A message's rule and fields in one call. */
#include "stream/deliver.h"

relex_status relex_stream_parse_message(relex_stream *stream, relex_fields *fields,
                                        const char *text, size_t size, relex_message *message)
{
    rx_sole_token token;
    relex_status status = rx_stream_scan_message(stream, text, size, &token);
    const relex_rule *rule = &stream->scanner->kinds.rules[token.rule];
    *message = (relex_message){token.rule, rule->kind, rule->kind_name, NULL, 0};
    if (token.rule == 0)
        return status;
    return relex_fields_extract(fields, stream->scanner, token.rule, text + token.start, token.size,
                                &message->fields, &message->field_count);
}
