/* The fields that records can have, by the rules of their scanners and by a sample. Options are
 * checked against these before the run, and a table takes its columns from them. */
#ifndef RX_LOGS_RECORDS_SCHEMA_H
#define RX_LOGS_RECORDS_SCHEMA_H

#include "logs/records/record.h"
#include "support/diagnostics.h"
#include "support/interner.h"

/* The place for a message about an option, which has none in a file. */
rx_span rx_no_place(void);

/* In the order in which a table has them. */
typedef enum rx_field_origin {
    RX_FROM_KIND, /* the _kind of a second parse */
    RX_FROM_CAPTURE,
    RX_FROM_INPUT,
    RX_FROM_UNMATCHED,
    RX_ORIGIN_COUNT
} rx_field_origin;

typedef struct rx_known_field {
    rx_name key;    /* see rx_text_append_key */
    rx_name path;   /* from the outermost record, with dots */
    rx_name prefix; /* of its record's layout */
    uint32_t depth; /* the parts of its own name */
    rx_field_origin origin;
    unsigned types; /* a bit for each rx_type that some rule gives it */
    bool is_parsed_again;
} rx_known_field;

/* All zeros is empty. */
typedef struct rx_schema {
    RX_ARRAY(rx_known_field) fields;
    RX_ARRAY(rx_name) open_prefixes; /* of the records whose names the input gives */
    rx_interner keys;                /* numbered as the fields are */
    rx_arena arena;
    bool decodes; /* some rule has a value that is not the text of its capture */
    bool failed;  /* memory ran out */
} rx_schema;

void rx_schema_free(rx_schema *self);

/* Appends the name by which a field finds its column. In the outermost record that is its name as
 * written. Within another it is its whole path, such as message.source.ip. */
void rx_text_append_key(rx_text *text, rx_name prefix, rx_name name, bool is_capture);

/* Adds the fields of a scanner's records. The prefix must outlast the schema. */
void rx_schema_add_scanner(rx_schema *self, const relex_scanner *scanner, rx_name prefix,
                           bool explains);

/* Adds the open names of a record of the sample, and of the records within it. */
void rx_schema_add_record(rx_schema *self, const rx_record *record);

/* Marks the field as one that becomes a record, and adds it if only the input can name it. */
void rx_schema_parse_again(rx_schema *self, rx_name path);

bool rx_schema_has_type(const rx_schema *self, rx_name path, rx_type type);

/* Whether the input could give a field of this path. */
bool rx_schema_is_open_at(const rx_schema *self, rx_name path);

/* Sets `path` to the name with dots, in the arena. */
relex_status rx_path_of(const char *name, rx_arena *arena, rx_name *path);

/* The same, but it refuses a name that no record can have. */
relex_status rx_schema_find_path(const rx_schema *self, const char *name, rx_arena *arena,
                                 rx_name *path, relex_diagnostics *diagnostics);

/* Says that there is no such field, and which may have been meant. */
relex_status rx_schema_refuse(const rx_schema *self, const char *name,
                              relex_diagnostics *diagnostics);

#endif
