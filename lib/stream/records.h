/* Scans for a grammar that reads records: it cuts the input at line ends, and has a recognizer say
 * which rule each record is. Lines go through the line kernel a block at a time. */
#ifndef RX_STREAM_RECORDS_H
#define RX_STREAM_RECORDS_H

#include "stream/input.h"
#include "stream/line_captures.h"
#include "stream/place.h"

/* All zeros is ready. */
typedef struct rx_record_reader {
    rx_record_tables *tables, *start_tables; /* of the scanner's two recognizers, retained */
    uint64_t unreported_bytes;               /* that the recognizer has yet to hear of */
    rx_guess_record guesses;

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
    rx_timings *timings;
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
