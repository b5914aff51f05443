/* The first stage: makes records of a batch's tokens and columns, or of one message. */
#ifndef RX_LOGS_RECORDS_READ_H
#define RX_LOGS_RECORDS_READ_H

#include "logs/records/block.h"
#include "logs/records/layouts.h"
#include "logs/records/reader.h"

/* A batch's arrays, fetched once. */
typedef struct rx_rows {
    const relex_batch *batch;
    rx_layout_set *layouts;
    const relex_columns *columns;
    const uint32_t *rules, *starts, *ends;
    const char *text;
    size_t count;
    rx_reader *reader; /* which holds the columns */
    /* A token that ends by this offset has slack after it, and outlasts the block. Any other is
     * copied. */
    int64_t safe_end;
} rx_rows;

/* The unmatched tokens of a lex spec, which may be single bytes, make one record for each run. A
 * run ends at a match, or after a newline, so that it never spans the cut between two ranges of a
 * file. All zeros is no run. */
typedef struct rx_run {
    rx_text held; /* the bytes that are in no record yet */
    uint64_t end; /* the offset after them */
    bool is_open; /* a piece of the run has become a record */
} rx_run;

/* One thread's working memory. */
typedef struct rx_record_source {
    rx_block *block;
    rx_layouts layouts;
    rx_reader reader;
    bool drops_unmatched;
    rx_text sample;     /* the first unmatched records, a line each, to find a better spec by */
    size_t sample_room; /* how many more bytes of them are wanted */
} rx_record_source;

/* The prefix of the records that are not within another. */
#define RX_OUTERMOST ((rx_name){NULL, 0})

/* False if the block has failed. The batch must outlast each block that is read from it. */
bool rx_rows_of(rx_record_source *self, const relex_batch *batch, rx_rows *rows);

/* The same for the batch of a second parse, which need not. */
bool rx_inner_rows_of(rx_record_source *self, const relex_batch *batch, rx_reader *reader,
                      rx_name prefix, rx_rows *rows);

/* Makes the record of a row, and counts nothing. False if it is unmatched, or the block has failed.
 */
bool rx_record_of_row(rx_block *block, const rx_rows *rows, size_t row, rx_record *record);

/* Makes an unmatched record of a text with slack. False if the block has failed. */
bool rx_unmatched_record(rx_block *block, rx_layout_set *layouts, rx_value text, rx_record *record);

/* Adds the records of the rows from `first` up to `last`, or until the block is full. Returns the
 * first row that is left. `header` may be NULL for a scanner without captures of the type w3c. */
size_t rx_read_rows(rx_record_source *self, const rx_rows *rows, size_t first, size_t last,
                    rx_run *run, rx_w3c_header *header);

/* Adds the record for what is left of the run, if anything is. */
void rx_end_run(rx_record_source *self, rx_layout_set *layouts, rx_run *run);

/* Makes the record of a text with slack, by its list of fields. False if the block has failed. */
bool rx_record_of_list(rx_block *block, rx_layout *layout, rx_value text, const relex_field *list,
                       size_t count, rx_record *record);

/* Makes the record of a message with slack, and counts nothing. A message that cannot be scanned is
 * unmatched, so the only error is RELEX_ERROR_MEMORY. */
relex_status rx_record_of_message(rx_record_source *self, relex_stream *stream, rx_name prefix,
                                  rx_w3c_header *header, rx_value text, rx_record *record);

/* Adds the record of a message. */
relex_status rx_add_message(rx_record_source *self, relex_stream *stream, rx_w3c_header *header,
                            const char *text, size_t size);

#endif
