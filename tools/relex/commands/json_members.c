#include "commands/json_members.h"

/* One or more underscores, then "kind" or "file": so adding another never makes two names one. */
static bool looks_reserved(const char *name, size_t size)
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
