/* The W3C extended log format, in which directives say how to read the entries after them. */
#ifndef RX_LOGS_RECORDS_W3C_H
#define RX_LOGS_RECORDS_W3C_H

#include "logs/records/names.h"

/* What the directives of one file have said so far. All zeros is nothing. */
typedef struct rx_w3c_header {
    rx_text names;          /* the text of the last #Fields; it fails if memory runs out */
    rx_field_array columns; /* a field without a value for each of them */
    bool has_commas;
    bool is_local; /* its times are not UTC */
} rx_w3c_header;

enum { RX_W3C_TIMESTAMP_BYTES = 64 };

void rx_w3c_header_free(rx_w3c_header *self);

/* False if the line is no directive. */
bool rx_w3c_note_directive(rx_w3c_header *self, const char *line, size_t size);

/* Notes the directives among whole lines, for a run that begins within a file. */
void rx_w3c_recall(rx_w3c_header *self, const char *lines, size_t size);

/* Adds a field for each value but "-", after a `timestamp` made of `date` and `time`. Returns
 * RELEX_ERROR_UNMATCHED if the line does not fit the columns.
 *
 * Values that are not in the line are added to `texts`, which must already have room for the line
 * and RX_W3C_TIMESTAMP_BYTES. Without `texts`, each value stays as it is written in the line, and
 * there is no `timestamp`. */
relex_status rx_w3c_split_entry(const rx_w3c_header *self, const char *line, size_t size,
                                rx_field_array *fields, rx_text *texts);

#endif
