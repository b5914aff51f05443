/* The W3C extended log format, in which directives say how to read the entries after them. */
#ifndef RELEX_TOOL_W3C_H
#define RELEX_TOOL_W3C_H

#include "records/record.h"

/* What the directives of one file have said so far. All zeros is nothing. */
typedef struct w3c_header {
    buffer names;   /* the text of the last #Fields */
    buffer columns; /* a field without a value for each of them */
    bool has_commas;
    bool is_local; /* its times are not UTC */
} w3c_header;

enum { W3C_TIMESTAMP_BYTES = 64 };

void w3c_header_free(w3c_header *self);

/* False if the line is no directive. */
bool w3c_note_directive(w3c_header *self, const char *line, size_t size);

/* For a run that begins within a file. The first notes the directives among whole lines, and the
 * second those that begin before offset `end` of the input of that name. */
void w3c_recall(w3c_header *self, const char *lines, size_t size);
void w3c_look_back(w3c_header *self, const char *name, uint64_t end);

/* Adds a field for each value but "-", after a `timestamp` made of `date` and `time`. False if the
 * line does not fit the columns. Values that are not in the line are added to `texts`, which must
 * have room for the line and W3C_TIMESTAMP_BYTES. Without `texts`, each value stays as it is
 * written in the line, and there is no `timestamp`. */
bool w3c_split_entry(const w3c_header *self, const char *line, size_t size, buffer *fields,
                     buffer *texts);

#endif
