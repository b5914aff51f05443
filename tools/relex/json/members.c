#include "json/members.h"

bool looks_reserved(const char *name, size_t size)
{
    size_t underscores = 0;
    while (underscores < size && name[underscores] == '_')
        underscores++;
    return underscores > 0 && size - underscores == 4 &&
           (memcmp(name + underscores, "kind", 4) == 0 ||
            memcmp(name + underscores, "file", 4) == 0);
}

void add_json_name(buffer *text, const char *name, size_t size, bool outermost)
{
    static const char escaped[] = "\\ufffd";
    static const char literal[] = "\xef\xbf\xbd";
    if (outermost && looks_reserved(name, size))
        buffer_add_string(text, "_");
    /* An invalid byte reads as U+FFFD, so the two must be spelled alike to compare equal. */
    const char *end = name + size;
    for (const char *at = name; at < end;) {
        const char *found = memmem(at, (size_t)(end - at), literal, strlen(literal));
        buffer_add_escaped(text, ESCAPE_JSON, at, (size_t)((found ? found : end) - at));
        buffer_add_string(text, found ? escaped : "");
        at = found ? found + strlen(literal) : end;
    }
}

/* The text is valid JSON, so its tabs and line ends lie between tokens, and DEL and all above it
 * within strings, where they can be escaped. */
static char *put_json_text(char *out, const char *text, size_t size)
{
    for (const char *end = text + size; text < end;) {
        const char *run = text;
        while (text < end && (unsigned char)*text >= 0x7F)
            text++;
        if (text > run)
            out = put_escaped_in_general(out, ESCAPE_JSON, run, (size_t)(text - run), text);
        for (; text < end && (unsigned char)*text < 0x7F; text++) {
            *out = *text;
            out += *text >= ' ';
        }
    }
    return out;
}

char *put_unquoted(char *out, relex_field_type type, const char *text, size_t size)
{
    if (is_number_type(type))
        return put_json_number(out, type, text, size);
    return type == RELEX_FIELD_JSON ? put_json_text(out, text, size) : NULL;
}
