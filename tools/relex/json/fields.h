/* Writes a list of fields, whose names may come from the input, as the members of a JSON object:
 * ,"name":value for each.
 *
 * No key comes twice, or equals _kind or _file: the values of a repeated name make an array, and a
 * name that looks reserved gains an underscore. `token` is where the values lie, and up to
 * `readable_end` may be read. */
#ifndef RELEX_TOOL_JSON_FIELDS_H
#define RELEX_TOOL_JSON_FIELDS_H

#include "buffer.h"
#include "relex/relex.h"

/* One thread's working memory. All zeros is empty. */
typedef struct json_scratch {
    buffer members, keys;
} json_scratch;

void json_scratch_free(json_scratch *scratch);

/* From the list that relex_fields_extract gives. */
void add_json_fields(buffer *out, json_scratch *scratch, const relex_field *fields, size_t count,
                     const char *token, const char *readable_end);

#endif
