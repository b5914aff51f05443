/* Writes a token's fields as the members of a JSON object. */
#ifndef RELEX_TOOL_JSON_FIELDS_H
#define RELEX_TOOL_JSON_FIELDS_H

#include "buffer.h"

/* Remembers ,"name": for each capture of one rule. All zeros is empty. */
typedef struct json_keys {
    buffer *of_capture;
    uint32_t count;
} json_keys;

void json_keys_free(json_keys *keys);

/* Adds ,"name":value for each field. No key comes twice, or equals _kind or _file: the values of a
 * repeated name make an array, and a name that looks reserved gains an underscore.
 * `token` is where the values lie; up to `readable_end` may be read. */
void add_json_fields(buffer *out, json_keys *keys, const relex_field *fields, size_t count,
                     const char *token, const char *readable_end);

#endif
