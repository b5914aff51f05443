#ifndef RELEX_TOOL_JSON_CAPTURES_AVX512_H
#define RELEX_TOOL_JSON_CAPTURES_AVX512_H

#include "json/keys.h"

/* As add_json_captures, and only if escape_uses_avx512. */
void add_json_captures_by_avx512(buffer *text, const json_keys *keys, const uint32_t *bounds,
                                 const char *token, const char *readable_end);

#endif
