/* --field: makes lines of the values of one field, and finds their tokens with the `log` spec.
 *
 * A record gives one line, the first of its field. Text that is in no record with the field gives
 * its own lines, so that nothing is left out. */
#ifndef RELEX_TOOL_TEMPLATES_FIELD_H
#define RELEX_TOOL_TEMPLATES_FIELD_H

#include "commands/templates/lines.h"
#include "records/reader.h"

/* The scanner for the values, with the user's --kinds and --keep. NULL after a message. */
relex_scanner *load_value_scanner(const run_settings *settings);

/* False, with a message, if no record of this scanner can have the field. */
bool field_can_exist(const relex_scanner *records, const char *name);

/* One for each thread. */
typedef struct field_reader {
    const run_settings *settings;
    kind_list *kinds;
    record_reader records;
    w3c_header *header; /* NULL, or that of the file, so batches must come in order */
    relex_stream *values;
    buffer text;
    bool saw_inner_field; /* one after which its line went on */
} field_reader;

void field_reader_init(field_reader *self, kind_list *kinds, const relex_scanner *value_scanner);
void field_reader_free(field_reader *self);

/* As passage_cut. The first and the last line come without variables. */
void field_cut(field_reader *self, passage *out, const relex_batch *batch, uint32_t repeated);

/* Gives a line that was joined from pieces its variables, which last until `scratch` is used. */
void field_scan_line(field_reader *self, passage *scratch, log_line *line);

#endif
