#include "json/captures.h"

#include "json/captures_avx512.h"
#include "json/fill.h"

static inline char *put_long(char *out, const char *text, size_t size, const char *readable_end)
{
    return put_escaped_in_general(out, ESCAPE_JSON, text, size, readable_end);
}

void add_json_captures(buffer *text, const json_keys *keys, const uint32_t *bounds,
                       const char *token, const char *readable_end)
{
    if (keys->count == 0)
        return;
#ifdef __x86_64__
    if (escape_uses_avx512) {
        add_json_captures_by_avx512(text, keys, bounds, token, readable_end);
        return;
    }
#endif
    fill_form(text, keys, bounds, token, readable_end, put_string_text, put_long);
}

void add_json_values(buffer *text, json_keys *keys, const relex_field *values, size_t count,
                     buffer *scratch)
{
    /* The values are laid end to end after their bounds, as the token that they might have been. */
    size_t bounds_size = 2 * sizeof(uint32_t) * keys->count;
    size_t size = bounds_size;
    for (size_t i = 0; i < count; i++)
        size += values[i].size;
    char *start = buffer_reserve(scratch, size);
    uint32_t *bounds = memset(start, 0xFF, bounds_size); /* RELEX_NOT_FOUND */
    char *token = start + bounds_size;
    char *out = token;
    for (const relex_field *value = values; value < values + count; value++) {
        if (!value->text)
            continue;
        bounds[2 * (size_t)value->capture] = (uint32_t)(out - token);
        out = put_bytes(out, value->text, value->size);
        bounds[2 * (size_t)value->capture + 1] = (uint32_t)(out - token);
        if (keys->types[value->capture] != value->type && !keys->types_vary) {
            keys->types_vary = true;
            json_forms_drop(keys->forms);
        }
        keys->types[value->capture] = value->type;
    }
    add_json_captures(text, keys, bounds, token, out);
}
