#include "logs/records/schema.h"

#include "logs/records/layouts.h"
#include "logs/records/reader.h"
#include "support/suggest.h"

#include <stdlib.h>

/* Names from the input beyond these share the column _other. */
enum { MOST_SAMPLED_FIELDS = 256 };

rx_span rx_no_place(void)
{
    static const rx_source nowhere = {.name = "relex"};
    return rx_whole_file(&nowhere);
}

void rx_schema_free(rx_schema *self)
{
    free(self->fields.items);
    free(self->open_prefixes.items);
    rx_interner_free(&self->keys);
    rx_arena_free(&self->arena);
}

void rx_text_append_key(rx_text *text, rx_name prefix, rx_name name, bool is_capture)
{
    rx_text_append(text, prefix.text, prefix.size);
    if (prefix.size > 0 && rx_looks_reserved(name))
        rx_text_append_string(text, "_");
    if (prefix.size > 0 && is_capture)
        rx_text_append_dotted(text, name);
    else
        rx_text_append(text, name.text, name.size);
}

/* Returns the field, which may have been there already, or NULL if the schema has failed. */
static rx_known_field *add_field(rx_schema *self, rx_name prefix, rx_name name,
                                 rx_field_origin origin)
{
    rx_text key = {0}, path = {0};
    if (origin == RX_FROM_KIND)
        rx_text_printf(&key, "%s_kind", prefix.text);
    else
        rx_text_append_key(&key, prefix, name, origin == RX_FROM_CAPTURE);
    uint32_t depth = 1;
    if (origin == RX_FROM_CAPTURE)
        depth = rx_text_append_dotted(&path, name);
    const rx_text *dotted = prefix.size == 0 && origin == RX_FROM_CAPTURE ? &path : &key;

    uint32_t id = self->failed || key.failed || path.failed
                      ? RX_NO_ID
                      : rx_intern(&self->keys, rx_text_string(&key), key.size);
    if (id == self->fields.count) {
        rx_known_field field = {{self->keys.keys.items[id].bytes, key.size},
                                rx_arena_copy_name(&self->arena, dotted->data, dotted->size),
                                prefix,
                                depth,
                                .origin = origin};
        self->failed |= !field.path.text || !RX_PUSH(&self->fields, field);
    }
    self->failed |= id == RX_NO_ID;
    rx_text_free(&key);
    rx_text_free(&path);
    return self->failed ? NULL : &self->fields.items[id];
}

void rx_schema_add_scanner(rx_schema *self, const relex_scanner *scanner, rx_name prefix,
                           bool explains)
{
    if (prefix.size > 0)
        add_field(self, prefix, (rx_name){"", 0}, RX_FROM_KIND);
    for (uint32_t rule = 1; rule < relex_scanner_rule_count(scanner); rule++) {
        const relex_rule *facts = relex_scanner_rule(scanner, rule);
        for (uint32_t i = 0; facts->kind != 0 && i < facts->capture_count; i++) {
            const relex_field *capture = relex_scanner_capture(scanner, rule, i);
            rx_name name = {capture->name, capture->name_size};
            rx_known_field *field = rx_capture_has_open_names(scanner, rule, i)
                                        ? NULL
                                        : add_field(self, prefix, name, RX_FROM_CAPTURE);
            if (field)
                field->types |= 1U << rx_type_of_field(capture->type);
            self->decodes |= facts->decodes;
        }
    }
    if (rx_survey_captures(scanner).has_open_names)
        self->failed |= !RX_PUSH(&self->open_prefixes, prefix);
    size_t count = explains && rx_is_scanner_of_patterns(scanner) ? RX_EXPLAINED_FIELDS : 1;
    for (size_t i = 0; i < count; i++)
        add_field(self, prefix, (rx_name){rx_unmatched_names[i], strlen(rx_unmatched_names[i])},
                  RX_FROM_UNMATCHED);
}

void rx_schema_add_record(rx_schema *self, const rx_record *record)
{
    for (uint32_t i = 0; i < record->count; i++) {
        if (record->layout->has_open_names && self->fields.count < MOST_SAMPLED_FIELDS &&
            !rx_name_equals(record->names[i], "_other", strlen("_other"))) {
            rx_known_field *field =
                add_field(self, record->layout->prefix, record->names[i], RX_FROM_INPUT);
            if (field && field->origin == RX_FROM_UNMATCHED)
                field->origin = RX_FROM_INPUT;
        }
        if (record->values[i].type == RX_RECORD)
            rx_schema_add_record(self, record->values[i].record);
    }
}

bool rx_schema_has_type(const rx_schema *self, rx_name path, rx_type type)
{
    for (const rx_known_field *field = self->fields.items;
         field < self->fields.items + self->fields.count; field++)
        if (rx_name_equals(field->path, path.text, path.size) && (field->types >> type & 1))
            return true;
    return false;
}

/* The longest open prefix of the path, or NULL. */
static const rx_name *find_open_prefix(const rx_schema *self, rx_name path)
{
    const rx_name *longest = NULL;
    for (size_t i = 0; i < self->open_prefixes.count; i++) {
        const rx_name *prefix = &self->open_prefixes.items[i];
        if (prefix->size <= path.size && rx_name_equals(*prefix, path.text, prefix->size) &&
            (!longest || prefix->size > longest->size))
            longest = prefix;
    }
    return longest;
}

bool rx_schema_is_open_at(const rx_schema *self, rx_name path)
{
    return find_open_prefix(self, path) != NULL;
}

void rx_schema_parse_again(rx_schema *self, rx_name path)
{
    bool is_known = false;
    for (size_t i = 0; i < self->fields.count; i++)
        if (rx_name_equals(self->fields.items[i].path, path.text, path.size))
            is_known = self->fields.items[i].is_parsed_again = true;
    const rx_name *prefix = is_known ? NULL : find_open_prefix(self, path);
    if (prefix) {
        rx_name name = {path.text + prefix->size, path.size - prefix->size};
        rx_known_field *field = add_field(self, *prefix, name, RX_FROM_INPUT);
        if (field)
            field->is_parsed_again = true;
    }
}

relex_status rx_schema_refuse(const rx_schema *self, const char *name,
                              relex_diagnostics *diagnostics)
{
    enum { MOST_LISTED = 40 };
    rx_suggestion meant = {.typed = name};
    rx_text listing = {0};
    rx_text_append_string(&listing, "; there are _kind, _file");
    for (size_t i = 0; i < self->fields.count; i++) {
        const char *each = self->fields.items[i].key.text;
        rx_suggestion_offer(&meant, each);
        if (i <= MOST_LISTED)
            rx_text_printf(&listing, ", %s", i == MOST_LISTED ? "..." : each);
    }
    rx_fail(diagnostics, RELEX_ERROR_USAGE, rx_no_place(), "unknown field '%s'%s", name,
            meant.text[0] ? meant.text : rx_text_string(&listing));
    rx_text_free(&listing);
    return RELEX_ERROR_USAGE;
}

relex_status rx_path_of(const char *name, rx_arena *arena, rx_name *path)
{
    rx_text dotted = {0};
    rx_text_append_dotted(&dotted, (rx_name){name, strlen(name)});
    *path = rx_arena_copy_name(arena, dotted.data, dotted.size);
    bool fits = path->text && !dotted.failed;
    rx_text_free(&dotted);
    return fits ? RELEX_OK : RELEX_ERROR_MEMORY;
}

relex_status rx_schema_find_path(const rx_schema *self, const char *name, rx_arena *arena,
                                 rx_name *path, relex_diagnostics *diagnostics)
{
    if (rx_path_of(name, arena, path) != RELEX_OK)
        return RELEX_ERROR_MEMORY;
    size_t added = rx_looks_reserved(*path); /* the underscore that such a field has gained */
    bool exists = strcmp(name, "_kind") == 0 || strcmp(name, "_file") == 0 ||
                  rx_schema_is_open_at(self, *path);
    for (size_t i = 0; !exists && i < self->fields.count; i++)
        exists = rx_name_equals(self->fields.items[i].path, path->text + added, path->size - added);
    return exists ? RELEX_OK : rx_schema_refuse(self, name, diagnostics);
}
