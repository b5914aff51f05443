/* What stands behind an exported stream. read.c and extract.c each bring records to its parser. */
#ifndef RX_LOGS_ARROW_EXPORT_H
#define RX_LOGS_ARROW_EXPORT_H

#include "logs/arrow/batch.h"

/* The first member of the structure of each kind of export. Set the first three members and the
 * table's flags, and leave the rest zero. */
typedef struct rx_export {
    /* Takes some more input through the parser: RELEX_OK, RELEX_END or an error. */
    relex_status (*advance)(struct rx_export *self);
    relex_sample_fn *sample;                 /* with the export for its context */
    void (*destroy)(struct rx_export *self); /* frees the larger structure */

    rx_arrow_table table;
    rx_row_writer writer;
    relex_parser *parser;
    rx_batch_builder builder;
    relex_status status;
    relex_diagnostics *diagnostics; /* what `advance` and `sample` have to say */
} rx_export;

/* Makes the parser. It changes `options`, which must be a shallow copy of the caller's. */
relex_status rx_export_plan(rx_export *self, relex_parser_options *options,
                            const relex_scanner *scanner, relex_diagnostics *diagnostics);

/* Hands the export to the stream if the status is RELEX_OK, and otherwise frees it. */
relex_status rx_export_finish(rx_export *self, relex_status status,
                              struct ArrowArrayStream *stream);

#endif
