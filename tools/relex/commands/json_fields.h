/* Writes a token's fields as the members of a JSON object: ,"name":value for each.
 *
 * No key comes twice, or equals _kind or _file: the values of a repeated name make an array, and a
 * name that looks reserved gains an underscore. `token` is where the values lie, and up to
 * `readable_end` may be read. */
#ifndef RELEX_TOOL_JSON_FIELDS_H
#define RELEX_TOOL_JSON_FIELDS_H

#include "buffer.h"
#include "relex/relex.h"

typedef struct json_key {
    buffer text; /* ,"name": */
    relex_field_type type;
} json_key;

/* One for each capture of a rule. All zeros is empty. */
typedef struct json_keys {
    json_key *of_capture;
    uint32_t count;
} json_keys;

json_keys json_keys_of(const relex_scanner *scanner, uint32_t rule);
void json_keys_free(json_keys *keys);

/* From the bounds that relex_fields_locate gives. */
void add_json_captures(buffer *text, const json_keys *keys, const uint32_t *bounds,
                       const char *token, const char *readable_end);

/* One thread's working memory. All zeros is empty. */
typedef struct json_scratch {
    buffer members, keys;
} json_scratch;

void json_scratch_free(json_scratch *scratch);

/* From the list that relex_fields_extract gives. */
void add_json_fields(buffer *out, json_scratch *scratch, const relex_field *fields, size_t count,
                     const char *token, const char *readable_end);

#endif
