/* Finds the fields of --fields in a record. */
#ifndef RELEX_TOOL_REDACT_FIELDS_H
#define RELEX_TOOL_REDACT_FIELDS_H

#include "commands/redact/findings.h"
#include "records/w3c.h"
#include "settings.h"

enum { DEEPEST_MEMBER = 16 };

/* One thread's working memory. Set `names` and `first_reason`, and leave the rest zero. */
typedef struct field_finder {
    const name_list *names;
    uint32_t first_reason;                /* that of the first name */
    relex_fields *memory[DEEPEST_MEMBER]; /* one for each level of nested objects */
    w3c_header *header; /* of the file, where the rules have a capture of the type w3c */
    buffer columns;
} field_finder;

/* False, after a message, if no rule could give one of the fields. */
bool scanner_has_fields(const relex_scanner *scanner, const name_list *names);

/* False if the record turns out to be none, as a JSON object that is not valid, or an entry that
 * does not fit its W3C header. */
bool find_fields(field_finder *self, const relex_scanner *scanner, uint32_t rule, span record,
                 findings *found);

void field_finder_free(field_finder *self);

#endif
