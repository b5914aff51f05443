/* Writes a token's captures as the members of a JSON object, by the plan of json_keys.h. */
#ifndef RELEX_TOOL_JSON_CAPTURES_H
#define RELEX_TOOL_JSON_CAPTURES_H

#include "commands/json_keys.h"

/* Adds ,"name":value for each. `bounds` are those that relex_fields_locate gave for `token`, and up
 * to `readable_end` may be read. */
void add_json_captures(buffer *text, const json_keys *keys, const uint32_t *bounds,
                       const char *token, const char *readable_end);

#endif
