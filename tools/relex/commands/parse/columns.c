#include "commands/parse/columns.h"

#include <stdlib.h>

#include "messages.h"
#include "records/sample.h"
#include "suggest.h"
#include "json/keys.h"
#include "json/members.h"

/* Names from the input beyond these share the column _other. */
enum { MOST_SAMPLED_COLUMNS = 256 };

/* ---- The list and its routes ---- */

static void resize_routes(column_list *self, size_t capacity)
{
    column_route *old = self->routes;
    size_t old_capacity = old ? self->route_mask + 1 : 0;
    self->routes = allocated(calloc(capacity, sizeof *self->routes));
    self->route_mask = capacity - 1;
    for (size_t i = 0; i < capacity; i++)
        self->routes[i].column = RELEX_NOT_FOUND;
    for (size_t i = 0; i < old_capacity; i++)
        if (old[i].column != RELEX_NOT_FOUND)
            *find_route(self, old[i].name.bytes, old[i].name.size) = old[i];
    free(old);
}

static void add_route(column_list *self, const char *name, size_t size, uint32_t target)
{
    if (4 * self->route_count > self->route_mask)
        resize_routes(self, 2 * (self->route_mask + 1));
    column_route *route = find_route(self, name, size);
    if (route->column != RELEX_NOT_FOUND)
        return;
    buffer_add(&route->name, name, size);
    route->column = target;
    self->route_count++;
}

static bool equals(const buffer *text, const char *bytes, size_t size)
{
    return text->size == size && (size == 0 || memcmp(text->bytes, bytes, size) == 0);
}

static uint32_t find_column(const column_list *self, const buffer *name)
{
    for (uint32_t i = 0; i < self->count; i++)
        if (equals(&self->list[i].name, name->bytes, name->size))
            return i;
    return RELEX_NOT_FOUND;
}

/* Returns the column's number; it may have been there already. */
static uint32_t add_column(column_list *self, const char *name, size_t size, column_source source)
{
    column added = {.source = source};
    buffer_add(&added.name, name, size);
    uint32_t found = find_column(self, &added.name);
    if (found != RELEX_NOT_FOUND && self->list[found].source == source) {
        buffer_free(&added.name);
        return found;
    }
    buffer_add(&added.title, name, size);
    buffer_add_string(&added.key, ",\"");
    add_json_name(&added.key, name, size, false);
    buffer_add_string(&added.key, "\":");
    self->list = allocated(reallocarray(self->list, self->count + 1, sizeof added));
    self->list[self->count] = added;
    if (source != COLUMN_FIELD)
        *(source == COLUMN_KIND   ? &self->kind
          : source == COLUMN_FILE ? &self->file
                                  : &self->other) = self->count;
    return self->count++;
}

static uint32_t add_own_column(column_list *self, const char *name, column_source source)
{
    return add_column(self, name, strlen(name), source);
}

void column_list_free(column_list *self)
{
    for (column *each = self->list; each && each < self->list + self->count; each++) {
        buffer_free(&each->title);
        buffer_free(&each->name);
        buffer_free(&each->key);
        buffer_free(&each->inner);
    }
    for (size_t i = 0; self->routes && i <= self->route_mask; i++)
        buffer_free(&self->routes[i].name);
    free(self->list);
    free(self->routes);
}

/* ---- Names ---- */

/* Sets `dotted` to a.b for [a][b], and returns the number of parts. */
static uint32_t spell_with_dots(const relex_field *field, buffer *dotted)
{
    name_part parts[MAX_PATH_PARTS];
    uint32_t count = split_name(field, parts);
    dotted->size = 0;
    for (uint32_t i = 0; i < count; i++) {
        buffer_add_string(dotted, i > 0 ? "." : "");
        buffer_add(dotted, parts[i].text, parts[i].size);
    }
    return count;
}

/* Gives a field the column of its name in JSON: a capture [a] is a, and _kind is __kind. */
static uint32_t add_column_for(column_list *self, const relex_field *field)
{
    name_part parts[MAX_PATH_PARTS];
    uint32_t depth = field->capture != RELEX_NOT_FOUND ? split_name(field, parts) : 0;
    name_part own = depth == 1 ? parts[0] : (name_part){field->name, field->name_size};
    buffer name = {0};
    buffer_add_string(&name, looks_reserved(own.text, own.size) ? "_" : "");
    buffer_add(&name, own.text, own.size);
    uint32_t number = add_column(self, name.bytes, name.size, COLUMN_FIELD);
    add_route(self, field->name, field->name_size, number);
    self->has_paths |= depth > 1;
    buffer_free(&name);
    return number;
}

/* Adds to a list the fields that an unmatched record has. */
static void list_unmatched_fields(const run_settings *settings, buffer *list)
{
    static const char *const names[] = {"text", "closest", "reached", "failed_at"};
    for (size_t i = 0; i < (settings->explain ? COUNT_OF(names) : 1); i++)
        add_field(list, named_field(names[i], NULL, 0));
}

/* ---- Every field ---- */

static void add_sampled_columns(void *context, const log_record *record)
{
    column_list *self = context;
    if (relex_scanner_rule(record->scanner, record->rule)->skipped)
        return;
    for (const relex_field *field = record->fields; field < record->fields + record->count; field++)
        if (self->count < MOST_SAMPLED_COLUMNS && column_of(self, field) == RELEX_NOT_FOUND &&
            !field_is_named(field, "_other"))
            add_column_for(self, field);
}

static bool plan_every_column(column_list *self, const run_settings *settings,
                              const relex_scanner *scanner)
{
    add_own_column(self, "_kind", COLUMN_KIND);
    buffer known = {0};
    bool has_open_names = survey_captures(scanner, &known).has_open_names;
    size_t captures = count_fields(&known);
    list_unmatched_fields(settings, &known);
    text_sample sample = {0};
    bool is_readable = !has_open_names || take_sample(&settings->input, &sample);
    for (size_t i = 0; i < count_fields(&known); i++) {
        if (i == captures && is_readable && sample.size > 0)
            visit_records(scanner, sample, add_sampled_columns, self);
        add_column_for(self, &fields_in(&known)[i]);
    }
    if (has_open_names || settings->input.watch)
        add_own_column(self, "_other", COLUMN_OTHER);
    if (settings_name_files(settings))
        add_own_column(self, "_file", COLUMN_FILE);
    buffer_free(&known);
    return is_readable;
}

/* ---- The fields of --fields ---- */

/* How a name of --fields may stand for a known field; the first way that finds any holds. */
typedef enum likeness { SAME_NAME, SAME_PATH, OBJECT_AROUND, LIKENESS_COUNT } likeness;

static bool is_like(likeness way, const relex_field *picked, const relex_field *known)
{
    buffer wanted = {0};
    buffer dotted = {0};
    uint32_t wanted_depth = spell_with_dots(picked, &wanted);
    uint32_t depth = spell_with_dots(known, &dotted);
    bool found = equals(&dotted, wanted.bytes, wanted.size);
    if (way == SAME_NAME)
        found &= depth == wanted_depth;
    else if (way == OBJECT_AROUND)
        found = depth > 1 && dotted.size > wanted.size && dotted.bytes[wanted.size] == '.' &&
                memcmp(dotted.bytes, wanted.bytes, wanted.size) == 0;
    buffer_free(&wanted);
    buffer_free(&dotted);
    return found;
}

static bool pick_known(column_list *self, const relex_field *picked, const buffer *known)
{
    bool found = false;
    for (likeness way = SAME_NAME; !found && way < LIKENESS_COUNT; way++) {
        for (size_t i = 0; i < count_fields(known); i++) {
            if (!is_like(way, picked, &fields_in(known)[i]))
                continue;
            found = true;
            uint32_t number = add_column_for(self, &fields_in(known)[i]);
            if (way != OBJECT_AROUND) {
                self->list[number].title.size = 0;
                buffer_add(&self->list[number].title, picked->name, picked->name_size);
            }
        }
    }
    return found;
}

static void pick_from_input(column_list *self, const relex_field *picked)
{
    uint32_t number = add_column_for(self, picked);
    column *added = &self->list[number];
    added->is_guessed = true;
    spell_with_dots(picked, &added->inner);
    if (!memchr(added->inner.bytes, '.', added->inner.size))
        added->inner.size = 0;
    self->has_inner |= added->inner.size > 0;
}

static void refuse_field(const char *name, const buffer *known)
{
    enum { MOST_LISTED = 40 };
    suggestion meant = {.typed = name};
    name_list names = {0};
    buffer listing = {0};
    for (size_t i = 0; i < count_fields(known); i++) {
        const char *each = fields_in(known)[i].name; /* that of a capture is terminated */
        suggestion_offer(&meant, each);
        if (names.count > MOST_LISTED || name_list_has(&names, each))
            continue;
        name_list_add(&names, each, strlen(each));
        buffer_printf(&listing, ", %s", names.count > MOST_LISTED ? "..." : each);
    }
    if (meant.text[0])
        say("unknown field '%s'%s", name, meant.text);
    else
        say("unknown field '%s'; there are _kind, _file%s", name, buffer_string(&listing));
    name_list_free(&names);
    buffer_free(&listing);
}

static bool pick_columns(column_list *self, const run_settings *settings,
                         const relex_scanner *scanner)
{
    buffer known = {0};
    bool has_open_names = survey_captures(scanner, &known).has_open_names;
    list_unmatched_fields(settings, &known);
    bool all_exist = true;
    for (size_t i = 0; i < settings->fields.count; i++) {
        const char *name = settings->fields.names[i];
        relex_field picked = named_field(name + looks_reserved(name, strlen(name)), NULL, 0);
        if (strcmp(name, "_kind") == 0 || strcmp(name, "_file") == 0) {
            add_own_column(self, name, name[1] == 'k' ? COLUMN_KIND : COLUMN_FILE);
        } else if (pick_known(self, &picked, &known)) {
            continue;
        } else if (has_open_names) {
            pick_from_input(self, &picked);
        } else {
            refuse_field(name, &known);
            all_exist = false;
        }
    }
    if (settings->with_filename)
        add_own_column(self, "_file", COLUMN_FILE);
    buffer_free(&known);
    return all_exist;
}

bool plan_columns(column_list *self, const run_settings *settings, const relex_scanner *scanner)
{
    enum { FIRST_ROUTES = 64 };
    *self =
        (column_list){.kind = RELEX_NOT_FOUND, .file = RELEX_NOT_FOUND, .other = RELEX_NOT_FOUND};
    resize_routes(self, FIRST_ROUTES);
    return settings->fields.count > 0 ? pick_columns(self, settings, scanner)
                                      : plan_every_column(self, settings, scanner);
}
