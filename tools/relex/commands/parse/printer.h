/* Prints records as JSON objects or as the rows of a table. */
#ifndef RELEX_TOOL_PRINTER_H
#define RELEX_TOOL_PRINTER_H

#include "commands/parse/cells.h"
#include "json/keys.h"

/* How records look. All threads read it, and it changes only between files. */
typedef struct record_form {
    output_format format;
    column_list columns;
    bool names_files, explains;
    buffer file;   /* its name, terminated */
    buffer ending; /* of each JSON object: its file, and the brace */
} record_form;

/* False after a message. It must be freed either way. */
bool record_form_plan(record_form *self, const run_settings *settings,
                      const relex_scanner *scanner);
void record_form_free(record_form *self);
void record_form_set_file(record_form *self, const char *name);

/* The first row of a table. */
void add_header(buffer *out, const record_form *form);

/* A table without the column _kind could not tell them from records. */
static inline bool shows_unmatched(const record_form *form)
{
    return form->format == FORMAT_JSONL || form->columns.kind != RELEX_NOT_FOUND;
}

/* One for each thread. */
typedef struct record_printer {
    const record_form *form;
    buffer *out;
    cell_row cells;
    json_keys column_keys; /* if a column's name is a path */
    json_scratch members;
    buffer scratch;
} record_printer;

record_printer record_printer_new(const record_form *form, buffer *out);
void record_printer_free(record_printer *self);

/* `keys` are those of the record's rule, and are planned here if they are empty and needed. */
void print_record(record_printer *self, const log_record *record, json_keys *keys);

/* Unmatched text may come in pieces, so that memory stays bounded. They make one JSON object, but
 * each is a row of a table. */
typedef struct unmatched_piece {
    const relex_scanner *scanner;
    const char *text;
    size_t size;
    bool is_first, is_last;
} unmatched_piece;

void print_unmatched(record_printer *self, const unmatched_piece *piece);

#endif
