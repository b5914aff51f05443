/* The Arrow export is one more way to write the rows that a parser makes for a table.
 *
 *   rows --pieces.c--> pieces --the parser puts them in order--> builder.c --batch.c--> a batch
 *
 * A piece holds one block of rows, column by column, in a run of bytes. So the parser treats pieces
 * as it treats any output, and the threads have done all conversions before those are joined.
 *
 * This file has the plan: the type of each column, and the structs around them. */
#ifndef RX_LOGS_ARROW_TABLE_H
#define RX_LOGS_ARROW_TABLE_H

#include "logs/parser/sample.h"

typedef enum rx_arrow_type {
    RX_ARROW_STRING,
    RX_ARROW_INT,
    RX_ARROW_DOUBLE,
    RX_ARROW_BOOLEAN,
    RX_ARROW_TIME, /* nanoseconds from 1970, in UTC */
    RX_ARROW_STRUCT
} rx_arrow_type;

/* A field of the schema. The first is the struct of the whole row, and each comes after its parent.
 */
typedef struct rx_arrow_field {
    const char *name;
    rx_arrow_type type;
    uint32_t parent, child_count;
    uint32_t column; /* unless it is a struct */
} rx_arrow_field;

/* Set `flags`, and leave the rest zero. */
typedef struct rx_arrow_table {
    unsigned flags;
    RX_ARRAY(rx_arrow_field) fields;
    rx_arrow_type *types; /* by column */
    uint32_t column_count;
    /* The column _other, which also keeps the values that do not fit theirs; or RELEX_NOT_FOUND if
     * all fit. It is the last, and no column of the parser, unless the input names fields. */
    uint32_t other;
    rx_time_rules time_rules; /* borrowed from the parser */
    rx_arena arena;
} rx_arrow_table;

/* The `plan` of an rx_row_writer, with the table for its context. */
relex_status rx_arrow_plan(void *context, relex_parser *parser, const rx_schema *schema,
                           rx_sample *sample, relex_diagnostics *diagnostics);
void rx_arrow_table_free(rx_arrow_table *self);

/* Appends the text, with U+FFFD for each byte that is not UTF-8. Returns how many there were. */
size_t rx_text_append_utf8(rx_text *text, const char *bytes, size_t size);

#endif
