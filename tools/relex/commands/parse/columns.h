/* The columns of a table, or the members that --fields picks: which there are, and by which names
 * fields reach them. The list is made before the run, and then only read. */
#ifndef RELEX_TOOL_COLUMNS_H
#define RELEX_TOOL_COLUMNS_H

#include "records/record.h"
#include "settings.h"

typedef enum column_source {
    COLUMN_FIELD,
    COLUMN_KIND,
    COLUMN_FILE,
    COLUMN_OTHER /* a JSON object of the fields that have no column */
} column_source;

typedef struct column {
    column_source source;
    buffer title;
    buffer name;     /* in JSON, where a path such as [http][status] makes objects */
    buffer key;      /* ,"name": */
    buffer inner;    /* http.status, if the value may lie within a field that is a JSON object */
    bool is_guessed; /* the rules do not have its name, but the input may */
} column;

/* An entry of a hash table. */
typedef struct column_route {
    buffer name;
    uint32_t column;
} column_route;

/* All zeros is no columns: each record is printed with the fields that it has. */
typedef struct column_list {
    column *list;
    uint32_t count;
    uint32_t kind, file, other; /* those columns, or RELEX_NOT_FOUND */
    bool has_paths, has_inner;
    column_route *routes;
    size_t route_mask, route_count;
} column_list;

/* Makes the columns of --fields, or else those of every field. False after a message. */
bool plan_columns(column_list *self, const run_settings *settings, const relex_scanner *scanner);
void column_list_free(column_list *self);

/* It looks at three bytes only, since it runs for every field of every record. */
static inline size_t hash_of_name(const char *name, size_t size)
{
    const unsigned char *bytes = (const unsigned char *)name;
    uint64_t mixed = size == 0 ? 0
                               : size << 24 | (size_t)bytes[0] << 16 |
                                     (size_t)bytes[size / 2] << 8 | bytes[size - 1];
    return (size_t)(mixed * UINT64_C(0x9E3779B97F4A7C15) >> 40);
}

/* The route of a name, or the free entry where it would go. */
static inline column_route *find_route(const column_list *self, const char *name, size_t size)
{
    for (size_t at = hash_of_name(name, size);; at++) {
        column_route *route = &self->routes[at & self->route_mask];
        if (route->column == RELEX_NOT_FOUND ||
            (route->name.size == size && memcmp(route->name.bytes, name, size) == 0))
            return route;
    }
}

/* RELEX_NOT_FOUND if the field has none. */
static inline uint32_t column_of(const column_list *self, const relex_field *field)
{
    return find_route(self, field->name, field->name_size)->column;
}

#endif
