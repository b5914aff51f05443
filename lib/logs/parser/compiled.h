/* The short way from columns to output: a compiled writer (relex/writer.h), for the runs in which
 * no stage changes or drops a record. The rows that it leaves go through the stages as ever. */
#ifndef RX_LOGS_PARSER_COMPILED_H
#define RX_LOGS_PARSER_COMPILED_H

#include "logs/parser/parser.h"

/* The newest writer, which all threads share. NULL in a run that can have none. */
typedef struct rx_writer_source rx_writer_source;

/* For a parser whose stages are planned. Without memory it is NULL too, which only costs speed. */
rx_writer_source *rx_writer_source_new(const relex_parser *parser);
void rx_writer_source_free(rx_writer_source *source);
void rx_compiled_use_free(rx_compiled_use *use);

/* Once for each batch, while the worker's block is empty: takes the newest writer, or orders one.
 */
void rx_compiled_begin_batch(const relex_parser *parser, rx_worker *worker);

/* Appends rows from `*first` on and moves that past them. Returns the row, `last` at most, up to
 * which the stages should go before it is called again. */
size_t rx_compiled_write(const relex_parser *parser, rx_worker *worker, size_t *first, size_t last,
                         rx_text *out);

#endif
