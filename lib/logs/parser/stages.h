/* Takes the records that have been read into a worker's block through the later stages. */
#ifndef RX_LOGS_PARSER_STAGES_H
#define RX_LOGS_PARSER_STAGES_H

#include "logs/parser/parser.h"

/* The stages that give records their fields: joining, and each second parse. Without a history,
 * returns false if the records need one. */
bool rx_complete_records(const relex_parser *parser, rx_worker *worker, rx_history *history);

/* All stages. It appends to `out`, and clears the block. Returns as rx_complete_records does. */
bool rx_run_stages(const relex_parser *parser, rx_worker *worker, rx_history *history,
                   rx_text *out);

/* The same for lines that never got their last part. */
void rx_run_unfinished_lines(const relex_parser *parser, rx_worker *worker, rx_history *history,
                             rx_text *out);

/* Frees the layouts of scanners that have been swapped out. No record may be in use. */
void rx_worker_tidy(rx_worker *worker);

/* A worker counts for itself. This adds its counts to the totals, if there are any, and zeroes
 * them. */
void rx_worker_hand_over_counts(rx_worker *worker, rx_totals *totals);

#endif
