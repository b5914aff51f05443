/* Finds the chosen fields in a record, and the text in which their values may have been left. */
#ifndef RX_LOGS_REDACT_FIELDS_H
#define RX_LOGS_REDACT_FIELDS_H

#include "logs/records/w3c.h"
#include "logs/redact/findings.h"
#include "logs/redact/members.h"

typedef struct chosen_field {
    const char *name;
    relex_cover *cover;
    bool *is_capture;  /* [first_capture[rule] + capture] */
    bool *rule_has_it; /* [rule] */
} chosen_field;

/* One thread's working memory, for one scanner. */
typedef struct field_finder {
    const relex_scanner *scanner;
    bool has_patterns, withholds;
    bool has_keys; /* some rule has a capture whose fields the input names */
    chosen_field *fields;
    uint32_t count;
    uint32_t first_reason;   /* that of the first field */
    uint32_t *first_capture; /* [rule] */

    rx_w3c_header *header; /* of the input, where the rules have a capture of the type w3c */
    rx_field_array columns;
    relex_fields *memory;
    relex_search *search;
    relex_stream *stream; /* for the rest of a record, like the next */
    relex_fields *memory_for_rest;
    member_finder members;
} field_finder;

/* Set the members up to `withholds`, and `first_reason`. It must be freed whatever the result. */
relex_status rx_field_finder_init(field_finder *self, char *const *names, uint32_t count);
void rx_field_finder_free(field_finder *self);

/* False if the record turns out to be none, as a JSON object that is not valid, or an entry that
 * does not fit its W3C header. */
bool rx_find_fields(field_finder *self, uint32_t rule, span record, findings *found);

#endif
