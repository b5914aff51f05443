/* Finds the values of a record by a path, such as status, source.ip or message.level.
 *
 * A field whose own name has the dots comes first. Otherwise the path leads into the first field
 * whose name opens it, if that is a JSON object or the record of a second parse. */
#ifndef RX_LOGS_RECORDS_PATHS_H
#define RX_LOGS_RECORDS_PATHS_H

#include "logs/records/block.h"

/* Returning true ends the search. */
typedef bool rx_value_visitor(void *context, rx_value *value);

typedef struct rx_path_search {
    rx_block *block;
    relex_fields *members; /* working memory; without it the search stays out of JSON objects */
    rx_value_visitor *visit;
    void *context;
} rx_path_search;

/* Visits each value with the path, and returns whether the visitor ended the search. A record's
 * _kind and a member of a JSON object are visited as copies. */
bool rx_visit_path(const rx_path_search *search, const rx_record *record, rx_name path);

#endif
