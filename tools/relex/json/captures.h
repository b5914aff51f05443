/* Writes a token's captures as the members of a JSON object, by the plan of keys.h. */
#ifndef RELEX_TOOL_JSON_CAPTURES_H
#define RELEX_TOOL_JSON_CAPTURES_H

#include "json/keys.h"

/* Adds ,"name":value for each. `bounds` are those that relex_fields_locate gave for `token`, and up
 * to `readable_end` may be read. */
void add_json_captures(buffer *text, const json_keys *keys, const uint32_t *bounds,
                       const char *token, const char *readable_end);

/* The same for values that lie anywhere, each with the number of its capture; one without text is
 * left out. The keys take on the values' types. `scratch` is working memory, and stays empty. */
void add_json_values(buffer *text, json_keys *keys, const relex_field *values, size_t count,
                     buffer *scratch);

#endif
