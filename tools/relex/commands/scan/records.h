/* The record that `relex scan` prints for each token. */
#ifndef RELEX_TOOL_SCAN_RECORDS_H
#define RELEX_TOOL_SCAN_RECORDS_H

#include "commands/worker.h"
#include "support/escape.h"

enum { COLUMN_ENDINGS = 1000 };

/* The last digits of a column, and what follows them in a record. It is copied whole. */
typedef struct column_ending {
    char text[15];
    uint8_t size;
} column_ending;

/* What all records of a file have in common. */
typedef struct record_layout {
    output_format format;
    bool names_file;
    rx_text file; /* what each record says of its file, with the record's end where that follows */
    column_ending bare[COLUMN_ENDINGS], zero_padded[COLUMN_ENDINGS];
} record_layout;

/* Leaves `file` empty. */
void record_layout_init(record_layout *self, output_format format, bool names_file);

/* One for each thread. */
typedef struct scan_worker {
    _Alignas(CACHE_LINES) rx_text out;
    relex_scanner *scanner; /* retained, so that no later scanner can have its address */
    rx_text *labels;        /* for each of its rules, what the format prints for the kind */
    rx_escaper escaper;
    uint64_t guarded_cells;
} scan_worker;

/* Adds a record for each token to the worker's text. */
void add_records(scan_worker *worker, const record_layout *layout, const relex_batch *batch);

#endif
