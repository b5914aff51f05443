#include "commands/redact/fields.h"

#include "messages.h"
#include "suggest.h"

static bool is_called(const relex_field *field, const char *name)
{
    return strlen(name) == field->name_size && memcmp(name, field->name, field->name_size) == 0;
}

static bool scanner_has_field(const relex_scanner *scanner, const char *name)
{
    suggestion meant = {.typed = name};
    buffer known = {0};
    bool has = false;
    for (uint32_t rule = 1; !has && rule < relex_scanner_rule_count(scanner); rule++) {
        const relex_field *capture;
        for (uint32_t i = 0; !has && (capture = relex_scanner_capture(scanner, rule, i)); i++) {
            has = is_called(capture, name) || relex_scanner_capture_expands(scanner, rule, i);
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

/* A value with escapes has been decoded elsewhere. As written, it is the string after its key. */
static span string_after_key(span record, const char *key_end)
{
    const char *start = skip(record, key_end + 1, is_not_quote) + 1;
    const char *end = start;
    while (end < record.end && *end != '"')
        end += *end == '\\' && end + 1 < record.end ? 2 : 1;
    return (span){start, end};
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

/* `path` is a member's name, or that of an object, a dot, and a path within it. */
static void find_members(const member_search *job, const relex_field *list, size_t count,
                         const char *path, size_t depth)
{
    for (size_t i = 0; i < count; i++) {
        const relex_field *member = &list[i];
        size_t size = member->name_size;
        if (member->capture != RELEX_NOT_FOUND || strlen(path) < size ||
            memcmp(path, member->name, size) != 0)
            continue;
        const relex_field *inner;
        size_t inner_count;
        bool goes_in = path[size] == '.' && member->type == RELEX_FIELD_JSON;
        if (path[size] == '\0' || (goes_in && depth + 1 == DEEPEST_MEMBER))
            add_member(member, job->reason, job->record, job->found);
        else if (goes_in && relex_fields_members(memory_at(job->finder, depth + 1), member->text,
                                                 member->size, &inner, &inner_count) == RELEX_OK)
            find_members(job, inner, inner_count, path + size + 1, depth + 1);
    }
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
    const relex_field *capture;
    for (uint32_t i = 0; (capture = relex_scanner_capture(scanner, rule, i)); i++, bounds += 2) {
        if (bounds[0] == RELEX_NOT_FOUND || bounds[0] == bounds[1])
            continue;
        span value = {record.start + bounds[0], record.start + bounds[1]};
        bool names_its_fields = relex_scanner_capture_expands(scanner, rule, i);
        for (uint32_t name = 0; !names_its_fields && name < self->names->count; name++)
            if (is_called(capture, self->names->names[name]))
                findings_add(found, self->first_reason + name, value, value);
        expands |= names_its_fields;
    }
    return !expands || find_named_by_text(self, scanner, rule, record, found);
}

void field_finder_free(field_finder *self)
{
    for (size_t i = 0; i < DEEPEST_MEMBER; i++)
        relex_fields_free(self->memory[i]);
}
