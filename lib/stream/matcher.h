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
    rx_way_timings timings;
    uint32_t likely_stages;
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
rx_record_offer rx_matcher_offer(rx_match_job job);

/* Whether the keys let a lone record through, or are not in use. */
static inline bool rx_matcher_admits(rx_match_job job, rx_record *record)
{
    const rx_filter *filter = job.scanner->filter;
    rx_record_costs *costs = &job.matcher->costs;
    if (filter->key_set_count == 0 || costs->filter_pause > 0) {
        costs->filter_pause -= costs->filter_pause > 0;
        return true;
    }
    costs->searched++;
    const rx_literal_set *keys = &filter->keys[costs->key_set];
    if (rx_literal_set_find(keys, record->text, record->size) == record->size) {
        job.counts->of[RELEX_ENGINE_FILTER] += record->size;
        return false;
    }
    record->has_key = costs->key_set == 0;
    rx_matcher_refresh(job);
    rx_policy_note_passed(costs, rx_matcher_offer(job));
    return true;
}

#define RX_TABLES_UNTRIED UINT32_MAX

/* Gives a lone record its rule, by whichever of the next two seems cheaper. */
relex_status rx_match_lone(rx_match_job job, rx_record *record);

/* Both give the record its rule. `rules_failed` is RX_TABLES_UNTRIED, or the rules before the table
 * that lacked an edge for it. */
relex_status rx_match_by_states(rx_match_job job, rx_record *record, uint32_t rules_failed);
relex_status rx_match_by_backtracking(rx_match_job job, rx_record *record);

/* For a record that holds a newline, where the states take one for the end of the text. */
relex_status rx_match_several_lines(rx_match_job job, rx_record *record);

/* For a record that the tables have given a rule: tries the earlier rules that they leave out. */
relex_status rx_match_unsettled(rx_match_job job, rx_record *record);

/* A record of so many bytes, with any line end. */
static inline rx_record rx_record_at(const relex_scanner *scanner, const uint8_t *text, size_t size)
{
    size_t kept = rx_without_line_end(text, size);
    return (rx_record){text, (uint32_t)kept,
                       .end_size = scanner->record_starts ? 0 : (uint32_t)(size - kept)};
}

void rx_matcher_free(rx_matcher *matcher);

#endif
