#include "logs/redact/members.h"

const char *rx_path_after(const char *path, rx_name part)
{
    size_t size = strlen(path);
    if (size >= part.size && memcmp(path, part.text, part.size) == 0 &&
        strchr(".[", path[part.size]))
        return path + part.size + (path[part.size] == '.');
    bool is_boxed = size >= part.size + 2 && path[0] == '[' && path[part.size + 1] == ']';
    return is_boxed && memcmp(path + 1, part.text, part.size) == 0 ? path + part.size + 2 : NULL;
}

static bool lies_in(span record, const char *at)
{
    return (uintptr_t)at - (uintptr_t)record.start <= span_size(record);
}

static bool is_not_quote(int byte)
{
    return byte != '"';
}

/* The text of a string, up to its closing quote. */
static span string_from(span record, const char *start)
{
    const char *end = start;
    while (end < record.end && *end != '"')
        end += *end == '\\' && end + 1 < record.end ? 2 : 1;
    return (span){start, end};
}

/* A value with escapes has been decoded elsewhere. As written, it is the string after its key, or
 * without quotes all up to the next key. */
static span written_value(span record, const relex_field *member, const relex_field *next)
{
    const char *key_end = member->name + member->name_size;
    if (byte_at(record, key_end) == '=' && byte_at(record, key_end + 1) != '"') {
        span rest = {key_end + 1, next && lies_in(record, next->name) ? next->name : record.end};
        return (span){rest.start, skip_back(rest, rest.end, rx_is_space)};
    }
    const char *quote = skip(record, key_end + 1, is_not_quote);
    return string_from(record, quote + (quote < record.end));
}

/* `next` is the member after it, or NULL. */
static void add_member(const relex_field *member, const relex_field *next, uint32_t reason,
                       span record, findings *found)
{
    span value = {member->text, member->text + member->size};
    if (member->size == 0)
        return;
    if (lies_in(record, value.start))
        rx_findings_add(found, reason, value, value)->quotes = member->type != RELEX_FIELD_STRING;
    else if (lies_in(record, member->name))
        rx_findings_add(found, reason, written_value(record, member, next), value);
    else /* with escapes in its key too, it cannot be placed */
        rx_findings_add(found, UNMATCHED_LINES, record, record);
}

/* A field that the text names, and where it is sought. */
typedef struct member_search {
    member_finder *finder;
    span record;
    uint32_t reason;
    findings *found;
} member_search;

/* The first outermost object in a piece of valid JSON, or an empty span. */
static span first_object(span json)
{
    const char *start = NULL;
    size_t depth = 0;
    for (const char *at = json.start; at < json.end; at++) {
        if (*at == '"')
            at = string_from(json, at + 1).end;
        else if (*at == '{' && depth++ == 0)
            start = at;
        else if (*at == '}' && --depth == 0)
            return (span){start, at + 1};
    }
    return (span){0};
}

static void find_members(const member_search *job, const relex_field *list, size_t count,
                         const char *path, size_t depth);

/* In an object, or in each object of an array. */
static void find_within(const member_search *job, span json, const char *path, size_t depth)
{
    relex_fields **memory = &job->finder->memory[depth];
    *memory = *memory ? *memory : relex_fields_new();
    note_memory(job->found, !*memory);
    for (span object;
         *memory && (object = json.start[0] == '{' ? json : first_object(json)).start;) {
        const relex_field *list;
        size_t count;
        note_status(job->found,
                    relex_fields_members(*memory, object.start, span_size(object), &list, &count));
        find_members(job, list, count, path, depth);
        if (object.end == json.end)
            break;
        json.start = object.end;
    }
}

/* `path` is a member's name, or that of an object and then a path within it. */
static void find_members(const member_search *job, const relex_field *list, size_t count,
                         const char *path, size_t depth)
{
    for (const relex_field *member = list; member < list + count; member++) {
        const char *rest = rx_path_after(path, (rx_name){member->name, member->name_size});
        if (member->capture != RELEX_NOT_FOUND || !rest)
            continue;
        bool goes_in = *rest && member->type == RELEX_FIELD_JSON;
        if (!*rest || (goes_in && depth + 1 == DEEPEST_MEMBER))
            add_member(member, member + 1 < list + count ? member + 1 : NULL, job->reason,
                       job->record, job->found);
        else if (goes_in)
            find_within(job, (span){member->text, member->text + member->size}, rest, depth + 1);
    }
}

void rx_find_members(member_finder *self, const relex_field *list, size_t count, const char *path,
                     uint32_t reason, span record, findings *found)
{
    if (count > 0)
        find_members(&(member_search){self, record, reason, found}, list, count, path, 0);
}

void rx_member_finder_free(member_finder *self)
{
    for (size_t i = 0; i < DEEPEST_MEMBER; i++)
        relex_fields_free(self->memory[i]);
}
