/* Finds the first of some rules that matches a record, with states made on demand.
 *
 * At first all the rules are one product (product.h), which reads a record once. Rules that may
 * match anywhere keep track of unrelated things, though, and then their product far outgrows their
 * sum. Such a product is split in two, and the later half reads only the records that the earlier
 * does not match. If the states still fill the cache, they are dropped and made anew. So no byte
 * costs more than a step of every program.
 *
 * Streams read the tables with no lock, and take the lock for a record that lacks an edge. */
#ifndef RX_RECORDS_RECOGNIZER_H
#define RX_RECORDS_RECOGNIZER_H

#include "program/programs.h"
#include "records/table.h"

typedef struct rx_recognizer rx_recognizer;

/* The table of one product, whose rule 1 is the recognizer's rule `rules_before` + 1. */
typedef struct rx_record_stage {
    rx_record_table *table;
    uint32_t rules_before;
} rx_record_stage;

/* An immutable list of the tables at one time, which it retains. */
typedef struct rx_record_tables {
    atomic_size_t references;
    uint32_t count;
    rx_record_stage stages[];
} rx_record_tables;

void rx_record_tables_release(rx_record_tables *tables);

/* For `count` of the programs, at least one, from number `first`; it calls them rules 1 to `count`.
 * If their texts are within a line, it reads a line with its LF or CR LF. NULL when memory runs
 * out. */
rx_recognizer *rx_recognizer_new(rx_programs *programs, uint32_t first, uint32_t count);
void rx_recognizer_free(rx_recognizer *recognizer);

/* Makes `*held`, which is retained or NULL, the present tables. `bytes` have been read since the
 * caller last asked. */
void rx_recognizer_refresh(rx_recognizer *recognizer, rx_record_tables **held, uint64_t bytes);

/* Reads one record, of which so many first rules are known not to match. It may replace `*held`,
 * which must not be NULL. */
relex_status rx_recognize(rx_recognizer *recognizer, rx_record_tables **held, const uint8_t *text,
                          size_t size, uint32_t rules_failed, uint32_t *rule);

/* Adds the states that it has at the moment, and their memory. */
void rx_recognizer_measure(rx_recognizer *recognizer, uint64_t *states, uint64_t *bytes);

#endif
