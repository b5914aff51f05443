/* Finds the first pattern that matches one record, by the engine that the policy picks.
 *
 *   the filter's keys   show that most records match nothing, if the patterns' literals are rare
 *   the recognizer      reads a record once for all rules, if it has the states
 *   the backtracker     tries the filter's candidates in turn, and finds the captures as it does */
#ifndef RX_STREAM_MATCHER_H
#define RX_STREAM_MATCHER_H

#include "backtrack/backtracker.h"
#include "scanner/scanner.h"

/* One stream's state, for one scanner. All zeros is ready. */
typedef struct rx_matcher {
    rx_record_tables *tables; /* of the recognizer, retained */
    rx_record_report report;  /* that the recognizer has yet to hear */
    rx_record_costs costs;
    uint64_t last_ns; /* that the backtracker took for the last record */
    rx_candidates candidates;
    rx_backtracker backtracker;
} rx_matcher;

/* A record, and what is known of it. */
typedef struct rx_record {
    const uint8_t *text;
    uint32_t size;     /* without its line end */
    uint32_t end_size; /* of that, if it follows and the recognizer may read it */
    bool has_key;      /* the filter's first set of keys has passed it */

    uint32_t rule;          /* or 0 */
    const uint32_t *bounds; /* if the captures were found too; they last until the next record */
} rx_record;

/* The parts of a stream that matching takes. */
typedef struct rx_match_job {
    rx_matcher *matcher;
    const relex_scanner *scanner;
    rx_engine_bytes *counts;
} rx_match_job;

/* Takes the recognizer's present tables. Call it before the others, and then now and again. */
void rx_matcher_refresh(rx_match_job job);

/* What the policy has to choose from. */
rx_record_offer rx_matcher_offer(rx_match_job job, bool has_blocks);

/* The keys to search for, or NULL if every record is to be read. */
static inline const rx_literal_set *rx_matcher_keys(rx_match_job job)
{
    const rx_filter *filter = job.scanner->filter;
    const rx_record_costs *costs = &job.matcher->costs;
    return filter->key_set_count > 0 && costs->filter_pause <= 0 ? &filter->keys[costs->key_set]
                                                                 : NULL;
}

/* Takes note of bytes that the keys ruled out, and of bytes that they let through. */
static inline void rx_matcher_note_keys(rx_match_job job, uint64_t ruled_out, uint64_t passed,
                                        bool has_blocks)
{
    job.counts->of[RELEX_ENGINE_FILTER] += ruled_out;
    if (rx_policy_count_keys(&job.matcher->costs, ruled_out, passed))
        rx_policy_judge_keys(&job.matcher->costs, rx_matcher_offer(job, has_blocks));
}

#define RX_TABLES_UNTRIED UINT32_MAX

/* Both give the record its rule. `rules_failed` is RX_TABLES_UNTRIED, or the rules before the table
 * that lacked an edge for it. */
relex_status rx_match_by_states(rx_match_job job, rx_record *record, uint32_t rules_failed);
relex_status rx_match_by_backtracking(rx_match_job job, rx_record *record);

/* For a record that holds a newline, where the states take one for the end of the text. */
relex_status rx_match_several_lines(rx_match_job job, rx_record *record);

/* For a record that the tables have given a rule: tries the earlier rules that they leave out. */
relex_status rx_match_unsettled(rx_match_job job, rx_record *record);

void rx_matcher_free(rx_matcher *matcher);

#endif
