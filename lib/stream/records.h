/* Scans for a grammar that reads records: it cuts the input at line ends, and finds the rule of
 * each record (matcher.h). Lines either go through the line kernel a block at a time, or, if the
 * patterns need literals that are rare, are passed over by a search for those. */
#ifndef RX_STREAM_RECORDS_H
#define RX_STREAM_RECORDS_H

#include "stream/input.h"
#include "stream/matcher.h"
#include "stream/place.h"
#include "stream/workspace.h"

/* All zeros is ready. */
typedef struct rx_record_reader {
    rx_matcher matcher;
    rx_record_tables *start_tables; /* of the recognizer of record starts, retained */
    uint64_t unreported_bytes;      /* that it has yet to hear of */

    /* How far a record that starts at `from` has been read, for the next chunk to go on from. */
    bool resumes;
    uint64_t from;
    uint64_t line;     /* the start of the first line that is not yet known to be part of it */
    uint64_t searched; /* no newline lies between there and here */
} rx_record_reader;

/* The parts of a stream that reading records takes. */
typedef struct rx_record_job {
    rx_record_reader *reader;
    const relex_scanner *scanner;
    const rx_input *input;
    rx_place *place;
    relex_batch *batch;
    rx_engine_bytes *counts;
    rx_workspace *workspace; /* NULL for a short input */
    uint64_t most_bytes;     /* of a record */
    bool keeps_line_ends;
    bool wants_captures;
} rx_record_job;

/* Appends the records that start before `goal`, and perhaps more that start before `until`. Returns
 * RELEX_NEED_INPUT if the view ran out first, and RELEX_ERROR_OVERFLOW at a record that is too
 * long. */
relex_status rx_read_records(const rx_record_job *j, uint64_t goal, uint64_t until);

/* Drops what was learnt of the input. */
void rx_record_reader_forget(rx_record_reader *reader);

/* Drops what was learnt of the scanner too. */
void rx_record_reader_free(rx_record_reader *reader);

#endif
