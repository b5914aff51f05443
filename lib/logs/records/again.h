/* The stage of a second parse: a field's value is a message for another scanner, and the record
 * that it gives takes its place. If the field is already a record, but an unmatched one, it is
 * tried again; so several scanners for one field are alternatives. */
#ifndef RX_LOGS_RECORDS_AGAIN_H
#define RX_LOGS_RECORDS_AGAIN_H

#include "logs/records/read.h"

/* One for each thread and second parse. */
typedef struct rx_second_parse {
    rx_name path;
    rx_name prefix; /* the path and a dot */
    relex_stream *stream;
    bool has_found_field;
} rx_second_parse;

void rx_parse_again(rx_second_parse *self, rx_record_source *source);

#endif
