/* Finds the first of some rules that matches a record, in one pass, with states made on demand.
 *
 * Each rule has a lazy DFA of its own (program/explorer.h). Those states are dear to make, but few.
 * The recognizer's states are their product: a list of the rules that are still undecided, each in
 * its own state, and the best rule that is already certain. Those can be many, but each costs only
 * a look-up for each rule. When they fill the cache they are dropped, and the rules' own states too
 * if they take much of it. So no byte costs more than a step of every program.
 *
 * Streams read the table with no lock, and take the lock for a record that lacks an edge. */
#ifndef RX_RECORDS_RECOGNIZER_H
#define RX_RECORDS_RECOGNIZER_H

#include "program/programs.h"
#include "records/table.h"

typedef struct rx_recognizer rx_recognizer;

/* For `count` of the programs, at least one, from number `first`; it calls them rules 1 to `count`.
 * If their texts are within a line, it reads a line with its LF or CR LF. NULL when memory runs
 * out. */
rx_recognizer *rx_recognizer_new(rx_programs *programs, uint32_t first, uint32_t count);
void rx_recognizer_free(rx_recognizer *recognizer);

/* Makes `*held`, which is retained or NULL, the present table. `bytes` have been read since the
 * caller last asked. */
void rx_recognizer_refresh(rx_recognizer *recognizer, rx_record_table **held, uint64_t bytes);

/* Reads one record. It may replace `*held`, which must not be NULL. */
relex_status rx_recognize(rx_recognizer *recognizer, rx_record_table **held, const uint8_t *text,
                          size_t size, uint32_t *rule);

/* The states that it has at the moment, and their memory. */
void rx_recognizer_measure(rx_recognizer *recognizer, uint64_t *states, uint64_t *bytes);

#endif
