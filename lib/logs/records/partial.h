/* The stage that joins partial lines. A container runtime cuts a long line into records with the
 * tag P, and a last one with the tag F. Those of standard output and standard error may alternate.
 * The joined record is the first part, with all the message and the last part's tag. */
#ifndef RX_LOGS_RECORDS_PARTIAL_H
#define RX_LOGS_RECORDS_PARTIAL_H

#include "logs/records/read.h"

/* The parts so far of one stream's line. */
typedef struct rx_partial_line {
    rx_text stream, message;
    rx_text parts;          /* as they were written, a line each */
    relex_scanner *scanner; /* retained; it made the first part, which is of this rule and size */
    uint32_t rule, first_size;
} rx_partial_line;

/* The unfinished lines of one input, oldest first. */
typedef RX_ARRAY(rx_partial_line) rx_partial_lines;

void rx_partial_lines_free(rx_partial_lines *lines);

bool rx_block_has_partial_lines(const rx_block *block);

/* A line whose message reaches `longest` bytes is given up, and comes out as a part. */
void rx_join_partial_lines(rx_record_source *source, rx_partial_lines *lines, size_t longest);

/* Adds a record for each line that never got its last part. */
void rx_add_unfinished_lines(rx_record_source *source, rx_partial_lines *lines);

#endif
