/* What the files of this folder share. */
#ifndef RX_FIELDS_FIELDS_H
#define RX_FIELDS_FIELDS_H

#include "relex/relex.h"

/* As relex_fields_extract, for a token whose bounds are known. */
relex_status rx_fields_list(relex_fields *fields, const relex_scanner *scanner, uint32_t rule,
                            const char *text, const uint32_t *bounds, const relex_field **list,
                            size_t *count);

const struct rx_finder *rx_fields_finder(const relex_fields *fields);

#endif
