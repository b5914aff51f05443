#include "logs/records/paths.h"

#include "logs/records/layouts.h"
#include "logs/records/types.h"

/* Whether the name is the whole path, or its first parts. */
static inline bool opens(rx_name name, rx_name path)
{
    return name.size <= path.size && (name.size == path.size || path.text[name.size] == '.') &&
           (name.size == 0 || name.text[0] == path.text[0]) &&
           memcmp(name.text, path.text, name.size) == 0;
}

static rx_name rest_of(rx_name path, size_t opening)
{
    return (rx_name){path.text + opening + 1, path.size - opening - 1};
}

static const relex_field *next_member(const relex_field *members, size_t count, rx_name path)
{
    const relex_field *object = NULL;
    for (size_t i = 0; i < count; i++) {
        if (!opens((rx_name){members[i].name, members[i].name_size}, path))
            continue;
        if (members[i].name_size == path.size)
            return &members[i];
        if (!object && members[i].type == RELEX_FIELD_JSON)
            object = &members[i];
    }
    return object;
}

static bool visit_member(const rx_path_search *search, const char *json, size_t size, rx_name path)
{
    const relex_field *members = NULL;
    size_t count = 0;
    relex_status status = relex_fields_members(search->members, json, size, &members, &count);
    search->block->failed |= status == RELEX_ERROR_MEMORY;
    const relex_field *member = status == RELEX_OK ? next_member(members, count, path) : NULL;
    if (!member)
        return false;
    if (member->name_size < path.size)
        return visit_member(search, member->text, member->size, rest_of(path, member->name_size));
    rx_value value =
        rx_block_copy(search->block, member->text, member->size, rx_type_of_field(member->type));
    rx_check_type(search->block, &value);
    return search->visit(search->context, &value);
}

bool rx_visit_path(const rx_path_search *search, const rx_record *record, rx_name path)
{
    if (path.size > 0 && path.text[0] == '_' && rx_looks_reserved(path)) {
        if (rx_name_equals(path, "_kind", strlen("_kind"))) {
            rx_value kind = record->layout->kind;
            return search->visit(search->context, &kind);
        }
        path = (rx_name){path.text + 1, path.size - 1};
    }
    const rx_value *object = NULL;
    size_t opening = 0;
    bool is_found = false;
    for (uint32_t i = 0; i < record->count && (!is_found || record->layout->gathers); i++) {
        rx_name name = rx_record_path(record, i);
        rx_value *value = &record->values[i];
        if (!opens(name, path) || value->type == RX_ABSENT)
            continue;
        if (name.size == path.size) {
            is_found = true;
            if (search->visit(search->context, value))
                return true;
        } else if (!object && value->type >= RX_JSON) {
            object = value;
            opening = name.size;
        }
    }
    if (is_found || !object)
        return false;
    if (object->type == RX_RECORD)
        return rx_visit_path(search, object->record, rest_of(path, opening));
    return search->members &&
           visit_member(search, object->text, object->size, rest_of(path, opening));
}
