/* Searches: every match in a text, and every rule that matches it. The filter picks the rules that
 * can match at all, and the backtracker runs them. Where that is slow, the recognizer is asked
 * first whether anything matches in the rest of the text. */
#include "program/history.h"
#include "scanner/scanner.h"

#include <stdlib.h>

enum { MOST_READINGS = 4 };

typedef struct contender {
    uint32_t rule;
    rx_pattern_search search;
} contender;

struct relex_search {
    const relex_scanner *scanner;
    rx_subject text;
    uint32_t lex_rule; /* whose one match is still to come, or 0 */
    RX_ARRAY(contender) contenders;

    /* The recognizer may read so many more bytes of this text, which keeps the time linear. */
    int64_t bytes_to_recognize;
    uint32_t passed;          /* the end of the last match */
    rx_record_tables *tables; /* retained */
    rx_record_report report;
    rx_record_costs costs;

    rx_candidates candidates;
    rx_backtracker backtracker;
    RX_ARRAY(relex_captured) history;
    relex_match match;
};

relex_search *relex_search_new(void)
{
    return calloc(1, sizeof(relex_search));
}

static void stop(relex_search *search)
{
    for (size_t i = 0; i < search->contenders.count; i++)
        rx_pattern_search_end(&search->contenders.items[i].search);
    search->contenders.count = 0;
    search->lex_rule = 0;
}

void relex_search_free(relex_search *search)
{
    if (!search)
        return;
    stop(search);
    free(search->contenders.items);
    rx_record_tables_release(search->tables);
    rx_candidates_free(&search->candidates);
    rx_backtracker_free(&search->backtracker);
    free(search->history.items);
    free(search);
}

static relex_status take_text(relex_search *search, const relex_scanner *scanner, const char *text,
                              size_t size)
{
    if (!search || !scanner || (!text && size > 0))
        return RELEX_ERROR_USAGE;
    stop(search);
    if (size > INT32_MAX)
        return RELEX_ERROR_LIMIT;
    search->scanner = scanner;
    search->text = rx_subject_of(text ? text : "", size);
    search->passed = 0;
    bool is_forced = scanner->spec->options->value[RELEX_OPTION_BACKTRACKER] == RELEX_USE_ALWAYS;
    search->bytes_to_recognize = is_forced ? -1 : MOST_READINGS * (int64_t)size;
    search->backtracker.always_memoizes = rx_scanner_always_memoizes(scanner);
    return RELEX_OK;
}

static bool list_candidates(relex_search *search)
{
    return rx_filter_list(search->scanner->filter, &search->candidates, search->text.bytes,
                          search->text.size);
}

relex_status relex_search_begin(relex_search *search, const relex_scanner *scanner, uint32_t rule,
                                const char *text, size_t size)
{
    relex_status status = take_text(search, scanner, text, size);
    if (status != RELEX_OK || rule >= scanner->plan->rule_count)
        return status != RELEX_OK ? status : RELEX_ERROR_USAGE;
    if (!scanner->filter) {
        search->lex_rule = scanner->kinds.rules[rule].capture_count > 0 ? rule : 0;
        return search->lex_rule != 0 ? RELEX_OK : RELEX_ERROR_USAGE;
    }
    if (!list_candidates(search) ||
        !RX_RESERVE(&search->contenders, search->candidates.rules.count))
        return RELEX_ERROR_MEMORY;
    for (size_t i = 0; i < search->candidates.rules.count; i++) {
        uint32_t candidate = search->candidates.rules.items[i];
        if (rule != 0 && candidate != rule)
            continue;
        contender *added = &search->contenders.items[search->contenders.count++];
        added->rule = candidate;
        rx_pattern_search_begin(&added->search, rx_scanner_bytecode(scanner, candidate),
                                search->text, search->candidates.starts.items[candidate - 1]);
    }
    return RELEX_OK;
}

/* Has the rules make their attempts in the order of the starts, so that none runs ahead to a match
 * that an earlier one would overlap. */
static relex_status find_leftmost(relex_search *search, uint32_t *rule)
{
    relex_status status = RELEX_END;
    while (status == RELEX_END) {
        contender *first = NULL;
        uint32_t earliest = RX_NO_PLACE;
        uint32_t last_start = RX_NO_PLACE;
        for (size_t i = 0; i < search->contenders.count; i++) {
            contender *one = &search->contenders.items[i];
            if (one->search.start < earliest) {
                last_start = earliest - 1;
                earliest = one->search.start;
                first = one;
            } else {
                last_start = RX_MIN(last_start, one->search.start);
            }
        }
        if (!first)
            break;
        *rule = first->rule;
        status = rx_backtrack(&search->backtracker, &first->search, last_start);
    }
    return status;
}

/* False only if no rule can match from `passed` on. The recognizer is given enough of the text
 * before that for any look-behind, so it may also find matches that are not there. */
static bool may_match_further(relex_search *search)
{
    const relex_scanner *scanner = search->scanner;
    uint32_t reach = 0;
    for (size_t i = 0; i < search->contenders.count; i++) {
        const rx_bytecode *pattern = search->contenders.items[i].search.pattern;
        if (pattern->sees_search_start)
            return true;
        reach = RX_MAX(reach, pattern->reach_behind);
    }
    uint32_t from =
        rx_character_start(search->text, search->passed - RX_MIN(search->passed, reach));
    rx_reading_job job = {.text = search->text.bytes + from, .size = search->text.size - from};
    if ((search->bytes_to_recognize -= (int64_t)job.size) < 0 ||
        (!scanner->record_starts && memchr(job.text, '\n', job.size)))
        return true;
    rx_recognizer_refresh(scanner->recognizer, &search->tables);
    uint32_t rule = 0;
    relex_status status = search->tables->unsettled_count > 0
                              ? RELEX_END
                              : rx_recognize(scanner->recognizer, &search->tables, &job, &rule);
    rx_record_report *report = &search->report;
    *(status == RELEX_OK && !job.made_states ? &report->known_bytes : &report->missed_bytes) +=
        job.size;
    if (report->known_bytes + report->missed_bytes >= RX_REPORT_BYTES) {
        report->earned_ns = rx_policy_search_earning(&search->costs, *report);
        rx_recognizer_report(scanner->recognizer, *report);
        *report = (rx_record_report){0};
    }
    return status != RELEX_OK || rule != 0 || search->tables->unsettled_count > 0;
}

static relex_status find_next(relex_search *search, uint32_t *rule)
{
    if (search->contenders.count == 0 ||
        (rx_policy_search_recognizes(&search->costs) && !may_match_further(search)))
        return RELEX_END;
    rx_backtracker *b = &search->backtracker;
    b->steps = 0;
    relex_status status = find_leftmost(search, rule);
    uint32_t end = status == RELEX_OK ? b->match_end : search->text.size;
    rx_policy_note_backtracking(&search->costs, end - search->passed, 0, b->steps, false);
    search->passed = end;
    return status;
}

/* Pairs the tags of the trail. It uses the backtracker's bounds for the starts that are open. */
static bool list_history(relex_search *search, uint32_t capture_count)
{
    rx_backtracker *b = &search->backtracker;
    if (!RX_RESERVE(&search->history, b->trail.count / 2) ||
        !RX_RESERVE(&b->bounds, 2 * (size_t)capture_count + 1))
        return false;
    search->history.count = 0;
    for (size_t i = 0; i < b->trail.count; i++) {
        rx_tag_value value = b->trail.items[i];
        if (value.tag % 2 == 0)
            b->bounds.items[value.tag] = value.at;
        else
            search->history.items[search->history.count++] =
                (relex_captured){value.tag / 2, b->bounds.items[value.tag - 1], value.at};
    }
    return true;
}

relex_status relex_search_next(relex_search *search, const relex_match **match)
{
    *match = NULL;
    rx_backtracker *b = &search->backtracker;
    uint32_t rule = search->lex_rule;
    search->lex_rule = 0;
    relex_status status =
        rule != 0 ? rx_find_history(b, &search->scanner->plan->programs.of_rule[rule], search->text)
                  : find_next(search, &rule);
    uint32_t count = status == RELEX_OK ? search->scanner->kinds.rules[rule].capture_count : 0;
    if (status == RELEX_OK &&
        !(list_history(search, count) && rx_backtracker_find_bounds(b, count)))
        status = RELEX_ERROR_MEMORY;
    if (status != RELEX_OK) {
        stop(search);
        return status;
    }
    for (size_t i = 0; i < search->contenders.count; i++)
        rx_pattern_search_pass(&search->contenders.items[i].search, b->match_end,
                               b->match_start == b->match_end);
    search->match = (relex_match){rule,
                                  b->match_start,
                                  b->match_end,
                                  count > 0 ? b->bounds.items : NULL,
                                  search->history.items,
                                  search->history.count};
    *match = &search->match;
    return RELEX_OK;
}

relex_status relex_search_rules(relex_search *search, const relex_scanner *scanner,
                                const char *text, size_t size, const uint32_t **rules,
                                size_t *count)
{
    *rules = NULL;
    *count = 0;
    relex_status status = take_text(search, scanner, text, size);
    if (status != RELEX_OK || !scanner->filter)
        return status != RELEX_OK ? status : RELEX_ERROR_USAGE;
    if (!list_candidates(search))
        return RELEX_ERROR_MEMORY;
    uint32_t *list = search->candidates.rules.items;
    size_t kept = 0;
    for (size_t i = 0; i < search->candidates.rules.count; i++) {
        status = rx_backtrack_once(&search->backtracker, rx_scanner_bytecode(scanner, list[i]),
                                   search->text, search->candidates.starts.items[list[i] - 1]);
        if (status < RELEX_OK)
            return status;
        list[kept] = list[i];
        kept += status == RELEX_OK;
    }
    *rules = list;
    *count = kept;
    return RELEX_OK;
}
