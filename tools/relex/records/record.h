/* A record: a token as a list of fields, which may be changed on their way to the output. */
#ifndef RELEX_TOOL_RECORD_H
#define RELEX_TOOL_RECORD_H

#include <relex/relex.h>

#include "buffer.h"

typedef struct log_record {
    const relex_scanner *scanner;
    uint32_t rule;
    const char *text; /* the token */
    size_t size;
    const char *readable_end; /* of the memory that it lies in */
    const relex_field *fields;
    size_t count;
    const relex_batch *batch; /* if the token is one of a batch, at this index */
    size_t index;
} log_record;

/* A list of fields that grows is kept in a buffer. */
static inline void add_field(buffer *list, relex_field field)
{
    buffer_add(list, &field, sizeof field);
}

static inline relex_field *fields_in(const buffer *list)
{
    return (relex_field *)(void *)list->bytes;
}

static inline size_t count_fields(const buffer *list)
{
    return list->size / sizeof(relex_field);
}

/* Gives the record a copy of its fields in `list`, where they can be changed. */
static inline relex_field *copy_fields(log_record *record, buffer *list)
{
    list->size = 0;
    buffer_add(list, record->fields, record->count * sizeof(relex_field));
    record->fields = fields_in(list);
    return fields_in(list);
}

static inline relex_field named_field(const char *name, const char *text, size_t size)
{
    return (relex_field){name, strlen(name), text, size, RELEX_FIELD_STRING, RELEX_NOT_FOUND};
}

static inline bool field_is_named(const relex_field *field, const char *name)
{
    return field->name_size == strlen(name) && memcmp(field->name, name, field->name_size) == 0;
}

/* The first field of that name, or NULL. */
static inline const relex_field *find_field(const log_record *record, const char *name)
{
    for (size_t i = 0; i < record->count; i++)
        if (field_is_named(&record->fields[i], name))
            return &record->fields[i];
    return NULL;
}

#endif
