/* What stands behind a relex_reader. reader.c stacks the layers for each file, scan.c brings the
 * text to a stream, and range.c limits that to a part of the file. */
#ifndef RX_LOGS_DECODE_READER_H
#define RX_LOGS_DECODE_READER_H

#include "logs/decode/range.h"
#include "logs/decode/readahead.h"
#include "logs/decode/unpack.h"

/* How far relex_reader_scan has got with the current file. All zeros is its start. */
typedef struct rx_scan {
    bool has_begun, is_long;
    bool pulls;          /* the scanning threads read the file for themselves */
    rx_readahead *ahead; /* while it runs, the layers and the fault belong to its thread */
    uint64_t delivered_end;
} rx_scan;

struct relex_reader {
    bool unpacks, converts;
    char *encoding;
    uint64_t step_bytes;
    rx_range *range;

    rx_libarchive libarchive;
    rx_origin *origin;
    rx_layer *top;
    rx_fault fault;
    uint64_t first, last; /* the stored bytes that are to be read, for progress */

    enum { RX_BEFORE_FILE, RX_AT_HEAD, RX_IN_FILE, RX_AFTER_FILE } place;
    bool is_paused; /* the last call returned RELEX_NEED_INPUT */
    bool has_told_of_fault;
    relex_file file;
    rx_text member;
    uint64_t offset;
    rx_scan scan;
    rx_fault error; /* what the host is shown */
};

/* To be called with what the top layer has said. Turns an end into the file's fault, if any. */
relex_status rx_reader_conclude(relex_reader *reader, relex_status status);

#endif
