/* Lets the engine pass over the lines that cannot pass the filter.
 *
 * A line with client=192.0.2.7 must hold that text. So the input is read by a scanner that only
 * searches for it, the sieve, and drops the other lines. The few lines that it delivers are
 * gathered, and only those are read by the real rules. */
#ifndef RX_LOGS_PARSER_SIEVE_H
#define RX_LOGS_PARSER_SIEVE_H

#include "logs/parser/parser.h"

/* Gives the parser its sieve, if its filter and its rules allow one. */
relex_status rx_plan_sieve(relex_parser *parser, const rx_schema *schema,
                           const relex_options *engine);

/* Feeds the lines of one of the sieve's batches to the worker's own stream, and finishes it. */
relex_status rx_feed_sieved_lines(const relex_parser *parser, rx_worker *worker,
                                  const relex_batch *batch);

#endif
