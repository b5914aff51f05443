/* From a token to the list of its fields. This adds to the engine what takes more than the token:
 * the columns of a W3C log, and the judgement that a line which matched is no record after all. */
#ifndef RX_LOGS_RECORDS_READER_H
#define RX_LOGS_RECORDS_READER_H

#include "logs/records/w3c.h"

/* One thread's working memory. */
typedef struct rx_reader {
    relex_fields *fields;
    rx_field_array list;
    rx_text texts;
} rx_reader;

/* False when memory runs out. It must be freed either way. */
bool rx_reader_init(rx_reader *self);
void rx_reader_free(rx_reader *self);

/* Takes the list that the engine extracted for a token of `rule`, and may replace it by one that
 * lasts until the reader's next use. Returns RELEX_ERROR_UNMATCHED if the token is broken JSON, or
 * an entry that does not fit its W3C header. `header` takes note of directives; without one, a
 * capture of the type w3c stays one field. */
relex_status rx_reader_settle(rx_reader *self, rx_w3c_header *header, const relex_scanner *scanner,
                              uint32_t rule, const relex_field **list, size_t *count);

/* Whether the input names the fields of a capture, as it does for logfmt, json and w3c. */
bool rx_capture_has_open_names(const relex_scanner *scanner, uint32_t rule, uint32_t capture);

/* What the rules of a scanner capture. */
typedef struct rx_capture_survey {
    bool has_captures;
    bool has_open_names;
    bool has_w3c;
} rx_capture_survey;

rx_capture_survey rx_survey_captures(const relex_scanner *scanner);

#endif
