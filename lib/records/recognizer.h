/* Finds the first of some rules that matches a record, with states made on demand.
 *
 * At first all the rules are one product (product.h), which reads a record once. Rules that may
 * match anywhere keep track of unrelated things, though, and then their product far outgrows their
 * sum. Such a product is split in two, and the later half reads only the records that the earlier
 * does not match. If the states still fill the cache, they are dropped and made anew. So no byte
 * costs more than a step of every program.
 *
 * States are made only within an allowance (program/allowance.h), and a rule whose own states keep
 * growing is given up, so that it does not slow the others. The caller must match what is left.
 *
 * Streams read the tables with no lock, and take the lock for a record that lacks an edge. */
#ifndef RX_RECORDS_RECOGNIZER_H
#define RX_RECORDS_RECOGNIZER_H

#include "program/allowance.h"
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
    uint32_t unsettled_count, first_unsettled; /* of the rules that have been given up */
    uint32_t count;
    rx_record_stage stages[];
} rx_record_tables;

void rx_record_tables_release(rx_record_tables *tables);

/* For `count` of the programs, at least one, from number `first`; it calls them rules 1 to `count`.
 * If their texts are within a line, it reads a line with its LF or CR LF. NULL when memory runs
 * out. */
rx_recognizer *rx_recognizer_new(rx_programs *programs, uint32_t first, uint32_t count,
                                 rx_state_limits limits);
void rx_recognizer_free(rx_recognizer *recognizer);

/* Makes `*held`, which is retained or NULL, the present tables. */
void rx_recognizer_refresh(rx_recognizer *recognizer, rx_record_tables **held);

/* How a stream has fared with the tables. All threads share the recognizer, so it hears of that
 * only after so many bytes. */
enum { RX_REPORT_BYTES = 8 << 10 };

typedef struct rx_record_report {
    uint64_t known_bytes,
        missed_bytes;   /* of records for which they had every edge, and of others */
    uint64_t earned_ns; /* to be added to the allowance */
} rx_record_report;

void rx_recognizer_report(rx_recognizer *recognizer, rx_record_report report);

typedef struct rx_reading_job {
    const uint8_t *text;
    size_t size;
    uint32_t rules_failed; /* so many first rules are known not to match */
    bool at_any_cost;      /* rather than within the allowance */
    bool made_states;      /* a result */
} rx_reading_job;

/* Reads one record. Returns RELEX_END if that takes states for which there is no allowance. It may
 * replace `*held`, which must not be NULL. */
relex_status rx_recognize(rx_recognizer *recognizer, rx_record_tables **held, rx_reading_job *job,
                          uint32_t *rule);

const rx_state_limits *rx_recognizer_limits(const rx_recognizer *recognizer);

/* Whether any allowance is left. */
bool rx_recognizer_may_learn(const rx_recognizer *recognizer);

/* Once it is true, it stays so. */
bool rx_recognizer_has_given_up(const rx_recognizer *recognizer, uint32_t rule);

/* Adds the states that it has at the moment, and their memory. */
void rx_recognizer_measure(rx_recognizer *recognizer, uint64_t *states, uint64_t *bytes);

#endif
