/* From a token to its record. This adds to the library what takes more than the token: the columns
 * of a W3C log, and the judgement that a line which matched is no record after all. */
#ifndef RELEX_TOOL_RECORDS_READER_H
#define RELEX_TOOL_RECORDS_READER_H

#include "records/w3c.h"

/* One thread's working memory. */
typedef struct record_reader {
    relex_fields *fields;
    buffer list, texts;
} record_reader;

record_reader record_reader_new(void);
void record_reader_free(record_reader *self);

/* Finds the fields of a record whose token is set; they last until the reader's next use. False if
 * the token is broken JSON, or an entry that does not fit its W3C header. `header` takes note of
 * directives, and may be NULL for a scanner that has no capture of the type w3c. */
bool read_record(record_reader *self, w3c_header *header, log_record *record);

/* What the rules of a scanner capture. */
typedef struct capture_survey {
    bool has_captures;
    bool has_open_names; /* the input names some fields */
    bool has_w3c;
} capture_survey;

/* Adds to `named`, unless that is NULL, each capture that gives a field of its own name. A name may
 * come many times. */
capture_survey survey_captures(const relex_scanner *scanner, buffer *named);

#endif
