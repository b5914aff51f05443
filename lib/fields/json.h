/* Reads the members of a JSON object, and checks all of it against RFC 8259. */
#ifndef RX_FIELDS_JSON_H
#define RX_FIELDS_JSON_H

#include "relex/relex.h"
#include "support/array.h"

typedef RX_ARRAY(relex_field) rx_field_list;

/* Appends a field for each member. Strings with escapes go to `*decoded`, which moves past them and
 * needs room for `size` bytes. If the text is no object, the result is RELEX_ERROR_UNMATCHED, and
 * the list is as it was. */
relex_status rx_json_members(const char *text, size_t size, char **decoded, rx_field_list *list);

#endif
