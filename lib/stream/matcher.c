#include "stream/matcher.h"

#include "program/simulation.h"

void rx_matcher_refresh(rx_match_job job)
{
    rx_matcher *m = job.matcher;
    if (!m->tables) {
        m->likely_stages = rx_policy_likely_stages(&job.scanner->spec->grammar);
        m->backtracker.always_memoizes = rx_scanner_always_memoizes(job.scanner);
        m->backtracker.most_bytes =
            rx_recognizer_limits(job.scanner->recognizer)->backtracker_bytes;
    }
    rx_recognizer_refresh(job.scanner->recognizer, &m->tables);
    if (m->report.known_bytes + m->report.missed_bytes >= RX_REPORT_BYTES) {
        m->report.earned_ns = rx_policy_earning(
            &m->costs, rx_matcher_offer(job), m->report,
            atomic_load_explicit(&job.scanner->expected_bytes, memory_order_relaxed));
        rx_recognizer_report(job.scanner->recognizer, m->report);
        m->report = (rx_record_report){0};
    }
}

rx_record_offer rx_matcher_offer(rx_match_job job)
{
    const int64_t *options = job.scanner->spec->options->value;
    const rx_record_tables *tables = job.matcher->tables;
    const rx_filter *filter = job.scanner->filter;
    return (rx_record_offer){(relex_use)options[RELEX_OPTION_FILTER],
                             (relex_use)options[RELEX_OPTION_BACKTRACKER], filter->key_set_count,
                             tables->unsettled_count < filter->rule_count
                                 ? RX_MAX(tables->count, job.matcher->likely_stages)
                                 : 0};
}

/* ---- The backtracker ---- */

/* The rules to try, and where the first match of each can start. */
typedef struct candidate_list {
    const uint32_t *rules, *starts;
    size_t count;
} candidate_list;

/* Returns RELEX_END, as if no rule had matched so far, or an error. */
static inline relex_status list_candidates(rx_match_job job, const rx_record *record,
                                           candidate_list *list)
{
    static const uint32_t only_rule = 1;
    static const uint32_t no_hint = 0;
    const rx_filter *filter = job.scanner->filter;
    rx_candidates *found = &job.matcher->candidates;
    *list = (candidate_list){&only_rule, &no_hint, 1};
    if (filter->rule_count == 1 &&
        (filter->literals.count == 0 || (record->has_key && filter->keys_tell_all)))
        return RELEX_END;
    if (!rx_filter_list(filter, found, record->text, record->size))
        return RELEX_ERROR_MEMORY;
    *list = (candidate_list){found->rules.items, found->starts.items, found->rules.count};
    return RELEX_END;
}

/* Returns RELEX_END if the rule does not match, and RELEX_ERROR_LIMIT if the record is too long. */
static inline relex_status try_rule(rx_match_job job, rx_record *record, const candidate_list *list,
                                    size_t index)
{
    rx_backtracker *backtracker = &job.matcher->backtracker;
    uint32_t rule = list->rules[index];
    const rx_bytecode *pattern = rx_scanner_bytecode(job.scanner, rule);
    relex_status status = rx_backtrack_once(
        backtracker, pattern, rx_subject_of(record->text, record->size), list->starts[rule - 1]);
    if (status == RELEX_OK) {
        record->rule = rule;
        record->bounds = pattern->capture_count > 0 ? backtracker->bounds.items : NULL;
    }
    return status;
}

static relex_status try_candidates(rx_match_job job, rx_record *record)
{
    rx_matcher *m = job.matcher;
    candidate_list list;
    record->rule = 0;
    record->bounds = NULL;
    relex_status status = list_candidates(job, record, &list);
    uint64_t steps_before = m->backtracker.steps;
    size_t tried = 0;
    while (status == RELEX_END && tried < list.count)
        status = try_rule(job, record, &list, tried++);
    job.counts->of[tried > 0 ? RELEX_ENGINE_BACKTRACKER : RELEX_ENGINE_FILTER] += record->size;
    rx_policy_note_backtracking(&m->costs, record->size, tried, m->backtracker.steps - steps_before,
                                job.scanner->filter->literals.count > RX_FEW_LITERALS);
    return status == RELEX_END ? RELEX_OK : status;
}

/* Takes little memory however long the record is. */
static relex_status simulate_rule(rx_match_job job, rx_record *record, uint32_t rule)
{
    rx_programs *programs = &job.scanner->tier->plan.programs;
    rx_simulation simulation = {0};
    const uint32_t *tags;
    relex_status status =
        rx_simulate(&simulation, &programs->of_rule[rule], 0, record->text, record->size, &tags);
    record->rule = tags ? rule : record->rule;
    job.counts->of[RELEX_ENGINE_SIMULATION] += record->size;
    rx_programs_note_overrun(programs, rule, "its threads");
    rx_simulation_free(&simulation);
    return status == RELEX_OK && !tags ? RELEX_END : status;
}

relex_status rx_match_unsettled(rx_match_job job, rx_record *record)
{
    const rx_record_tables *tables = job.matcher->tables;
    uint32_t end = record->rule != 0 ? record->rule : UINT32_MAX;
    if (tables->unsettled_count == 0 || tables->first_unsettled >= end)
        return RELEX_OK;
    candidate_list list;
    relex_status status = list_candidates(job, record, &list);
    for (size_t i = 0; status == RELEX_END && i < list.count && list.rules[i] < end; i++) {
        if (!rx_recognizer_has_given_up(job.scanner->recognizer, list.rules[i]))
            continue;
        job.counts->of[RELEX_ENGINE_BACKTRACKER] += record->size;
        status = try_rule(job, record, &list, i);
        if (status == RELEX_ERROR_LIMIT)
            status = simulate_rule(job, record, list.rules[i]);
    }
    return status == RELEX_END ? RELEX_OK : status;
}

/* ---- The recognizer ---- */

/* Returns RELEX_END if states are lacking that may not be made now. */
static relex_status recognize(rx_match_job job, rx_record *record, uint32_t rules_failed,
                              bool at_any_cost)
{
    rx_matcher *m = job.matcher;
    rx_reading_job reading = {record->text, record->size + record->end_size, rules_failed,
                              at_any_cost, .made_states = false};
    record->bounds = NULL;
    relex_status status =
        rx_recognize(job.scanner->recognizer, &m->tables, &reading, &record->rule);
    bool was_known = status == RELEX_OK && !reading.made_states;
    *(was_known ? &m->report.known_bytes : &m->report.missed_bytes) += record->size + 1;
    return status == RELEX_OK ? rx_match_unsettled(job, record) : status;
}

relex_status rx_match_by_backtracking(rx_match_job job, rx_record *record)
{
    relex_status status = try_candidates(job, record);
    return status == RELEX_ERROR_LIMIT ? recognize(job, record, 0, true) : status;
}

relex_status rx_match_several_lines(rx_match_job job, rx_record *record)
{
    size_t most_bytes = job.matcher->backtracker.most_bytes;
    job.matcher->backtracker.most_bytes = 0;
    relex_status status = try_candidates(job, record);
    job.matcher->backtracker.most_bytes = most_bytes;
    return status;
}

relex_status rx_match_by_states(rx_match_job job, rx_record *record, uint32_t rules_failed)
{
    bool is_known_miss = rules_failed != RX_TABLES_UNTRIED;
    relex_status status = RELEX_END;
    if (!is_known_miss || rx_recognizer_may_learn(job.scanner->recognizer))
        status = recognize(job, record, is_known_miss ? rules_failed : 0, false);
    else
        job.matcher->report.missed_bytes += record->size + 1;
    if (status != RELEX_END)
        return status;
    status = rx_match_by_backtracking(job, record);
    /* A record that is new to the recognizer is likely to be new to the tagged DFA too, which
     * should see it before it takes a snapshot. */
    if (record->bounds && job.matcher->costs.is_eager &&
        !rx_scanner_bytecode(job.scanner, record->rule)->has_gap)
        record->bounds = NULL;
    return status;
}

relex_status rx_match_lone(rx_match_job job, rx_record *record)
{
    uint32_t size = record->size + record->end_size;
    if (rx_policy_backtracks(&job.matcher->costs, rx_matcher_offer(job), size))
        return rx_match_by_backtracking(job, record);
    job.counts->of[RELEX_ENGINE_RECOGNIZER] += size;
    return rx_match_by_states(job, record, RX_TABLES_UNTRIED);
}

void rx_matcher_free(rx_matcher *matcher)
{
    rx_record_tables_release(matcher->tables);
    rx_candidates_free(&matcher->candidates);
    rx_backtracker_free(&matcher->backtracker);
    *matcher = (rx_matcher){0};
}
