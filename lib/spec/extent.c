/* Where a rule's pattern ends: at the first blank or newline that is outside quotes, classes,
 * comments and (?x:...) groups. Whatever is malformed is left for the pattern parser to report. */
#include "spec/reader.h"

#include <string.h>

/* Deeper than the nesting limit can be set, so a pattern that goes past it is refused anyway. */
enum { TRACKED_DEPTH = 1024 };

static bool ends_line(char c)
{
    return c == '\n' || c == '\0';
}

static const char *past_character(const char *at)
{
    return at + (at[0] == '\\' && !ends_line(at[1]) ? 2 : 1);
}

static const char *past_quotes(const char *at)
{
    for (at++; !ends_line(*at); at = past_character(at))
        if (*at == '"')
            return at + 1;
    return at;
}

static const char *past_class(const char *at)
{
    at += at[1] == '^' ? 2 : 1;
    for (const char *first = at; !ends_line(*at);) {
        if (*at == ']' && at > first)
            return at + 1;
        unsigned posix_size = rx_posix_class_size(at);
        at = posix_size > 0 ? at + posix_size : past_character(at);
    }
    return at;
}

static const char *past_text(const char *at, const char *closing)
{
    const char *found = strstr(at, closing);
    return found ? found + strlen(closing) : at + strlen(at);
}

/* Whether blanks are skipped in the group that opens here, given that they are outside it. */
static bool group_skips_blanks(const char *at, bool skips)
{
    if (at[1] != '?')
        return skips;
    bool on = true;
    for (at += 2; rx_is_letter(*at) || *at == '-'; at++) {
        on = on && *at != '-';
        if (rx_to_lower(*at) == 'x')
            skips = on;
    }
    return skips;
}

static const char *past_item(const char *at, bool skips_blanks)
{
    if (*at == '"')
        return past_quotes(at);
    if (*at == '[')
        return past_class(at);
    if (rx_starts_with(at, "(?#"))
        return past_text(at, ")");
    if (skips_blanks && rx_starts_with(at, "/*"))
        return past_text(at + 2, "*/");
    return past_character(at);
}

uint32_t rx_pattern_size(const char *text)
{
    bool skips_blanks[TRACKED_DEPTH] = {false};
    uint32_t depth = 0;
    const char *at = text;
    while (*at && !rx_starts_with(at, "\n%%")) {
        bool skips = skips_blanks[depth];
        if (!skips && (rx_is_blank(*at) || *at == '\n'))
            break;
        if (*at == '(' && !rx_starts_with(at, "(?#") && depth + 1 < TRACKED_DEPTH)
            skips_blanks[++depth] = group_skips_blanks(at, skips);
        else if (*at == ')' && depth > 0)
            depth--;
        at = past_item(at, skips);
    }
    return (uint32_t)(at - text);
}
