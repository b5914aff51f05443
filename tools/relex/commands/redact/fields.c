#include "commands/redact/fields.h"

#include "messages.h"
#include "suggest.h"
#include "json/keys.h"

/* A path is spelled a.b or [a][b]. Returns what follows its first part, if that is `part`. */
static const char *after_part(const char *path, name_part part)
{
    size_t size = strlen(path);
    if (size >= part.size && memcmp(path, part.text, part.size) == 0 &&
        strchr(".[", path[part.size]))
        return path + part.size + (path[part.size] == '.');
    bool is_boxed = size >= part.size + 2 && path[0] == '[' && path[part.size + 1] == ']';
    return is_boxed && memcmp(path + 1, part.text, part.size) == 0 ? path + part.size + 2 : NULL;
}

/* Whether the path is that of the capture, or of an object around it. */
static bool is_called(const relex_field *capture, const char *path)
{
    if (capture->name[0] != '[')
        return field_is_named(capture, path);
    name_part parts[MAX_PATH_PARTS];
    uint32_t count = split_name(capture, parts);
    for (uint32_t i = 0; path && *path && i < count; i++)
        path = after_part(path, parts[i]);
    return path && !*path;
}

static bool scanner_has_field(const relex_scanner *scanner, const char *name)
{
    suggestion meant = {.typed = name};
    buffer known = {0};
    bool has = false;
    for (uint32_t rule = 1; !has && rule < relex_scanner_rule_count(scanner); rule++) {
        const relex_field *capture;
        for (uint32_t i = 0; !has && (capture = relex_scanner_capture(scanner, rule, i)); i++) {
            has = is_called(capture, name) || capture->type == RELEX_FIELD_W3C ||
                  relex_scanner_capture_expands(scanner, rule, i);
            known.size = 0;
            buffer_add(&known, capture->name, capture->name_size);
            suggestion_offer(&meant, buffer_string(&known));
        }
    }
    if (!has)
        say("unknown field '%s'%s", name,
            meant.text[0] ? meant.text : "; no rule has a capture of that name");
    buffer_free(&known);
    return has;
}

bool scanner_has_fields(const relex_scanner *scanner, const name_list *names)
{
    for (size_t i = 0; i < names->count; i++)
        if (!scanner_has_field(scanner, names->names[i]))
            return false;
    return true;
}

static relex_fields *memory_at(field_finder *self, size_t depth)
{
    if (!self->memory[depth])
        self->memory[depth] = allocated(relex_fields_new());
    return self->memory[depth];
}

static bool lies_in(span record, const char *at)
{
    return (uintptr_t)at - (uintptr_t)record.start <= span_size(record);
}

static bool is_not_quote(char byte)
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

/* A value with escapes has been decoded elsewhere. As written, it is the string after its key. */
static span string_after_key(span record, const char *key_end)
{
    return string_from(record, skip(record, key_end + 1, is_not_quote) + 1);
}

static void add_member(const relex_field *member, uint32_t reason, span record, findings *found)
{
    span value = {member->text, member->text + member->size};
    if (member->size == 0)
        return;
    if (lies_in(record, value.start))
        findings_add(found, reason, value, value)->needs_quotes =
            member->type != RELEX_FIELD_STRING;
    else if (lies_in(record, member->name))
        findings_add(found, reason, string_after_key(record, member->name + member->name_size),
                     value);
    else /* with escapes in its key too, it cannot be placed */
        findings_add(found, UNMATCHED_LINES, record, record);
}

/* A field that the text names, and where it is sought. */
typedef struct member_search {
    field_finder *finder;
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
    for (span object; (object = json.start[0] == '{' ? json : first_object(json)).start;) {
        const relex_field *list;
        size_t count;
        if (relex_fields_members(memory_at(job->finder, depth), object.start, span_size(object),
                                 &list, &count) != RELEX_OK)
            allocated(NULL);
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
        const char *rest = after_part(path, (name_part){member->name, member->name_size});
        if (member->capture != RELEX_NOT_FOUND || !rest)
            continue;
        bool goes_in = *rest && member->type == RELEX_FIELD_JSON;
        if (!*rest || (goes_in && depth + 1 == DEEPEST_MEMBER))
            add_member(member, job->reason, job->record, job->found);
        else if (goes_in)
            find_within(job, (span){member->text, member->text + member->size}, rest, depth + 1);
    }
}

static bool find_columns(field_finder *self, span line, findings *found)
{
    if (w3c_note_directive(self->header, line.start, span_size(line)))
        return true;
    self->columns.size = 0;
    if (!w3c_split_entry(self->header, line.start, span_size(line), &self->columns, NULL))
        return false;
    for (size_t i = 0; i < count_fields(&self->columns); i++) {
        const relex_field *column = &fields_in(&self->columns)[i];
        span value = {column->text, column->text + column->size};
        bool is_time = field_is_named(column, "date") || field_is_named(column, "time");
        for (uint32_t name = 0; name < self->names->count; name++)
            if (field_is_named(column, self->names->names[name]) ||
                (is_time && strcmp(self->names->names[name], "timestamp") == 0))
                findings_add(found, self->first_reason + name, value, value);
    }
    return true;
}

static bool find_named_by_text(field_finder *self, const relex_scanner *scanner, uint32_t rule,
                               span record, findings *found)
{
    const relex_field *list;
    size_t count;
    if (relex_fields_extract(memory_at(self, 0), scanner, rule, record.start, span_size(record),
                             &list, &count) != RELEX_OK)
        allocated(NULL);
    for (uint32_t i = 0; count > 0 && i < self->names->count; i++)
        find_members(&(member_search){self, record, self->first_reason + i, found}, list, count,
                     self->names->names[i], 0);
    for (size_t i = 0; i < count; i++)
        if (list[i].capture != RELEX_NOT_FOUND &&
            relex_scanner_capture_expands(scanner, rule, list[i].capture))
            return false;
    return true;
}

bool find_fields(field_finder *self, const relex_scanner *scanner, uint32_t rule, span record,
                 findings *found)
{
    const uint32_t *bounds;
    if (relex_fields_locate(memory_at(self, 0), scanner, rule, record.start, span_size(record),
                            &bounds) != RELEX_OK)
        allocated(NULL);
    bool expands = false;
    bool fits = true;
    const relex_field *capture;
    for (uint32_t i = 0; (capture = relex_scanner_capture(scanner, rule, i)); i++, bounds += 2) {
        if (bounds[0] == RELEX_NOT_FOUND || bounds[0] == bounds[1])
            continue;
        span value = {record.start + bounds[0], record.start + bounds[1]};
        bool names_its_fields = relex_scanner_capture_expands(scanner, rule, i);
        for (uint32_t name = 0; !names_its_fields && name < self->names->count; name++)
            if (is_called(capture, self->names->names[name]))
                findings_add(found, self->first_reason + name, value, value);
        if (capture->type == RELEX_FIELD_W3C)
            fits &= find_columns(self, value, found);
        expands |= names_its_fields;
    }
    return (!expands || find_named_by_text(self, scanner, rule, record, found)) && fits;
}

void field_finder_free(field_finder *self)
{
    for (size_t i = 0; i < DEEPEST_MEMBER; i++)
        relex_fields_free(self->memory[i]);
    buffer_free(&self->columns);
}
