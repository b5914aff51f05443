/* The stage of a second parse: a field's value is a line for another scanner, and the record that
 * it gives takes its place. If the field is already a record, but an unmatched one, it is tried
 * again; so several scanners for one field are alternatives.
 *
 * The engine is fastest on many lines at once. So where it can, this lays a block's values end to
 * end and scans them as one input. Any other value is a message by itself. */
#ifndef RX_LOGS_RECORDS_AGAIN_H
#define RX_LOGS_RECORDS_AGAIN_H

#include "logs/records/read.h"

/* A value that is waiting to be parsed. */
typedef struct rx_pending_value {
    rx_value *place;
    rx_value text;
    size_t line_end;   /* the offset after its line, among the values laid end to end */
    size_t tokens;     /* that the line has given */
    rx_record *record; /* of the first of them, if that matched */
} rx_pending_value;

/* One for each thread and second parse. Set the first four members, and leave the rest zero. */
typedef struct rx_second_parse {
    rx_name path;
    rx_name prefix; /* the path and a dot */
    relex_stream *stream;
    rx_reader reader;
    RX_ARRAY(rx_pending_value) pending;
    bool has_found_field;
} rx_second_parse;

void rx_parse_again(rx_second_parse *self, rx_record_source *source);
void rx_second_parse_free(rx_second_parse *self);

#endif
