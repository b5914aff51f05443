/* The two halves of a member of a record's JSON object: its name, and a field as its value. */
#ifndef RELEX_TOOL_JSON_MEMBERS_H
#define RELEX_TOOL_JSON_MEMBERS_H

#include "escape.h"
#include "json/numbers.h"

/* Room for a member's punctuation, and the zeros that a number may gain. */
enum { MEMBER_FRAME = 16 };

/* One or more underscores, then "kind" or "file": so adding another never makes two names one. */
bool looks_reserved(const char *name, size_t size);

/* Adds a name without quotes. Two that a reader of JSON would take for one are spelled alike.
 * In the outermost object, a name that looks like _kind or _file gains an underscore. */
void add_json_name(buffer *text, const char *name, size_t size, bool outermost);

/* A value need not lie in its token: the library may have decoded it, or made it up. */
static inline const char *end_of_readable(const relex_field *field, const char *token,
                                          const char *token_limit)
{
    bool inside = (uintptr_t)field->text - (uintptr_t)token < (size_t)(token_limit - token);
    return inside ? token_limit : field->text + field->size;
}

/* Puts a number or a piece of JSON. NULL for other types, and for text that is no such number. */
char *put_unquoted(char *out, relex_field_type type, const char *text, size_t size);

/* Puts what stands between a string's quotes. Most hosts and times fit two blocks. */
__attribute__((always_inline)) static inline char *
put_string_text(char *out, const char *text, size_t size, const char *readable_end)
{
    return put_escaped_by(2 * (size_t)ESCAPE_BLOCK, out, ESCAPE_JSON, text, size, readable_end);
}

/* Needs room for MEMBER_FRAME and ESCAPE_GROWTH times the field. Reads up to `readable_end`. */
__attribute__((always_inline)) static inline char *put_value(char *out, const relex_field *field,
                                                             const char *readable_end)
{
    const char *text = field->text;
    size_t size = field->size;
    if (field->type != RELEX_FIELD_STRING) {
        if (is_number_type(field->type) && readable_end - text >= 8 &&
            is_short_number(text, size) && *text != '0')
            return put_bytes(out, text, 8) - 8 + size;
        char *end = put_unquoted(out, field->type, text, size);
        if (end)
            return end;
    }
    out = put_string_text(PUT_LITERAL(out, "\""), text, size, readable_end);
    return PUT_LITERAL(out, "\"");
}

#endif
