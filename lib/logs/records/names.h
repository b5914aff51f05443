/* The names of fields: lists of fields, paths such as [http][status], and the reserved names. */
#ifndef RX_LOGS_RECORDS_NAMES_H
#define RX_LOGS_RECORDS_NAMES_H

#include "relex/relex.h"
#include "support/text.h"

typedef RX_ARRAY(relex_field) rx_field_array;

static inline relex_field rx_named_field(const char *name, const char *text, size_t size)
{
    return (relex_field){name, strlen(name), text, size, RELEX_FIELD_STRING, RELEX_NOT_FOUND};
}

static inline bool rx_field_is_named(const relex_field *field, const char *name)
{
    return field->name_size == strlen(name) && memcmp(field->name, name, field->name_size) == 0;
}

/* The first field of that name, or NULL. */
const relex_field *rx_find_field(const relex_field *fields, size_t count, const char *name);

typedef struct rx_name {
    const char *text;
    size_t size;
} rx_name;

static inline bool rx_name_equals(rx_name name, const char *text, size_t size)
{
    return name.size == size && (size == 0 || memcmp(name.text, text, size) == 0);
}

/* A name with more parts than this is no path. */
enum { RX_MAX_PATH_PARTS = 16 };

/* Splits a path, ("[" [^\[\]]+ "]")+, and returns the number of its parts. Any other name is one
 * part. */
uint32_t rx_split_name(rx_name name, rx_name parts[RX_MAX_PATH_PARTS]);

/* Appends a.b for the path [a][b], and any other name as it is. Returns the number of parts. */
uint32_t rx_text_append_dotted(rx_text *text, rx_name name);

/* Whether a name is one or more underscores and then "kind" or "file". Such a field is written with
 * one more underscore, so that it is never taken for _kind or _file, nor for another field. */
bool rx_looks_reserved(rx_name name);

#endif
