/* Records, in the one form in which every stage reads and changes them.
 *
 * A record is a row of values. Most rules have fixed names, and then value i is capture i of the
 * engine's columns, absent if it took no part. All that depends on the names alone is worked out
 * once for each rule, in its layout. Where the input gives the names, as in logfmt, they are called
 * open: each record then lists its own, and no value is absent.
 *
 * RX_VALUE_SLACK bytes can be read after every value and every name, so that writers load whole
 * vectors with no test for the end of the text. */
#ifndef RX_LOGS_RECORDS_RECORD_H
#define RX_LOGS_RECORDS_RECORD_H

#include "logs/records/names.h"
#include "support/arena.h"

enum { RX_VALUE_SLACK = 64 };

/* The text of a number or a boolean is already spelled as JSON has it. */
typedef enum rx_type {
    RX_ABSENT,
    RX_STRING,
    RX_TIME,
    RX_INT,
    RX_FLOAT,
    RX_BOOLEAN,
    RX_JSON,  /* valid JSON, as it was written */
    RX_RECORD /* the result of a second parse */
} rx_type;

static inline bool rx_type_is_quoted(uint32_t type)
{
    return type == RX_STRING || type == RX_TIME;
}

/* An absent value has an empty text. A value of the type RX_RECORD has the size UINT32_MAX, which
 * keeps it out of the writers' paths for short texts. */
typedef struct rx_value {
    union {
        const char *text;
        struct rx_record *record;
    };
    uint32_t size;
    uint32_t type; /* an rx_type */
} rx_value;

/* What the records of one rule share. Each thread has its own. */
typedef struct rx_layout {
    uint32_t count, typed_count;
    const uint32_t *types; /* as declared */
    const uint32_t *typed; /* the fields whose text must be checked against their type */
    const rx_name *names;  /* as written; NULL until the layout is first used */
    uint32_t screened;     /* the field that rx_screen names, or RELEX_NOT_FOUND */
    bool is_unmatched, is_skipped, is_pattern, has_open_names;
    bool decodes;   /* some value is not the text of its capture */
    bool gathers;   /* a repeated name has all its values, and not just the first */
    bool has_paths; /* in JSON, a name such as [a][b] makes objects */

    /* What later stages have worked out, in `arena`. Each is NULL until it is first needed. */
    const uint32_t *time_fields;
    const struct rx_routes *routes;
    const struct rx_json_key *json_keys;
    rx_arena *arena;

    const rx_name *paths; /* the names, with a.b for [a][b] */
    rx_value kind;        /* absent for a row of picked columns */
    rx_name prefix;       /* "message." for the records that a second parse makes of that field */
    const relex_scanner *scanner;
    uint32_t rule;
} rx_layout;

typedef struct rx_record {
    rx_layout *layout;
    rx_value *values;
    const rx_name *names;
    const char *text; /* as it was written */
    uint32_t size, count;
    /* A long run of unmatched text comes in pieces, so that memory stays bounded. */
    bool continues, is_continued;
} rx_record;

/* The name of a field, with a.b for [a][b]. */
static inline rx_name rx_record_path(const rx_record *record, uint32_t field)
{
    return record->layout->has_open_names ? record->names[field] : record->layout->paths[field];
}

/* The value's text. For a record that is the text that was parsed. */
static inline rx_value rx_value_as_text(rx_value value)
{
    if (value.type != RX_RECORD)
        return value;
    return (rx_value){{value.record->text}, value.record->size, RX_STRING};
}

static inline bool rx_value_is_null(rx_value value)
{
    return value.type == RX_JSON && value.text[0] == 'n';
}

#endif
