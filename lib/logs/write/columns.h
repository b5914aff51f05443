/* The columns of a table, or the members that are picked for JSON: which there are, and by which
 * keys fields reach them. They are planned before the run, and then only read. */
#ifndef RX_LOGS_WRITE_COLUMNS_H
#define RX_LOGS_WRITE_COLUMNS_H

#include "logs/records/schema.h"

typedef struct rx_column {
    rx_name title;
    rx_name name;    /* in JSON, where a path such as [http][status] makes objects */
    rx_name inner;   /* http.status, if the value may lie within a field that is a JSON object */
    bool is_field;   /* and not _kind, _file or _other */
    bool is_guessed; /* the rules do not have its name, but the input may */
} rx_column;

/* All zeros is no columns: each record is written with the fields that it has. */
typedef struct rx_columns {
    RX_ARRAY(rx_column) list;
    uint32_t kind, file; /* those columns, or RELEX_NOT_FOUND */
    uint32_t other;      /* the same for a JSON object of the fields that have no column */
    bool has_paths, has_inner;
    rx_interner keys; /* as rx_text_append_key spells them */
    RX_ARRAY(uint32_t) column_of_key;
    rx_arena arena;
    bool failed; /* memory ran out */
} rx_columns;

/* Gives every known field a column. */
relex_status rx_columns_of_schema(rx_columns *self, const rx_schema *schema, bool with_other,
                                  bool with_file);

/* Gives columns to the fields of these names, or says which do not exist. */
relex_status rx_columns_of_names(rx_columns *self, const rx_schema *schema,
                                 const char *const *names, size_t count, bool with_file,
                                 relex_diagnostics *diagnostics);

void rx_columns_free(rx_columns *self);

/* RELEX_NOT_FOUND if the key has none. */
uint32_t rx_column_of(const rx_columns *self, const char *key, size_t size);

/* Appends the first row of a table, and returns how many of its cells were guarded. */
size_t rx_append_header(rx_text *text, const rx_columns *self, bool is_csv);

#endif
