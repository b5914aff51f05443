/* What the files of this folder share. */
#ifndef RX_FIELDS_FIELDS_H
#define RX_FIELDS_FIELDS_H

#include "fields/json.h"
#include "stream/locator.h"

struct relex_fields {
    rx_field_list list;
    RX_ARRAY(uint32_t) scratch;
    RX_ARRAY(char) decoded;
    relex_columns columns;
    rx_locator locator;
};

/* As relex_fields_extract, for a token whose bounds are known. */
relex_status rx_fields_list(relex_fields *fields, const relex_scanner *scanner, uint32_t rule,
                            const char *text, const uint32_t *bounds, const relex_field **list,
                            size_t *count);

#endif
