#include "backtrack/backtracker.h"

#include "backtrack/attempt.h"

#include <stdlib.h>

/* The steps that a search may take without a memo, in all and for each byte. */
enum { FREE_STEPS = 512, FREE_STEPS_PER_BYTE = 16 };

enum { KEPT_ITEMS = 2048 };

void rx_pattern_search_begin(rx_pattern_search *search, const rx_bytecode *pattern, rx_subject text,
                             uint32_t from)
{
    *search = (rx_pattern_search){.pattern = pattern,
                                  .text = text,
                                  .start = rx_next_start(pattern, text, from),
                                  .barred_end = RX_NO_PLACE,
                                  .steps_left = FREE_STEPS + pattern->row_count +
                                                FREE_STEPS_PER_BYTE * (int64_t)text.size};
    search->text.is_plain = pattern->has_gap && search->start != RX_NO_PLACE && rx_is_plain(text);
}

relex_status rx_backtrack(rx_backtracker *backtracker, rx_pattern_search *search,
                          uint32_t last_start)
{
    if (backtracker->always_memoizes)
        search->steps_left = -1;
    rx_attempt_outcome outcome = rx_attempt(backtracker, search, last_start);
    if (outcome == RX_ATTEMPT_NEEDS_MEMO) {
        /* The system gives a large table its pages only as they are touched. */
        rx_marks *memo = &search->memo;
        memo->words_per_row = search->text.size / 64 + 1;
        size_t words = (search->pattern->row_count + (size_t)1) * memo->words_per_row;
        if (rx_backtracker_allows(backtracker, words * sizeof *memo->bits) &&
            (memo->bits = calloc(words, sizeof *memo->bits)))
            outcome = rx_attempt(backtracker, search, last_start);
    }
    return outcome == RX_ATTEMPT_MATCHED  ? RELEX_OK
           : outcome == RX_ATTEMPT_FAILED ? RELEX_END
                                          : backtracker->why_no_room;
}

/* The marks on the way of a match are not failures, and \G has moved. Of the columns that the
 * search can still reach, that concerns only the first, and any from which a look-behind sees \G.
 */
void rx_pattern_search_pass(rx_pattern_search *search, uint32_t match_end, bool was_empty)
{
    const rx_bytecode *pattern = search->pattern;
    size_t last =
        RX_MIN((size_t)match_end + (pattern->sees_search_start ? pattern->reach_behind : 0),
               search->text.size);
    for (uint32_t row = 0; search->memo.bits && row < pattern->row_count; row++)
        rx_marks_fill(&search->memo, row, match_end, last + 1, false);
    if (search->start < match_end || (was_empty && pattern->sees_search_start))
        search->start = rx_next_start(pattern, search->text, match_end);
    search->origin = match_end;
    search->barred_end = was_empty ? match_end : RX_NO_PLACE;
}

void rx_pattern_search_end(rx_pattern_search *search)
{
    if (search->memo.bits)
        free(search->memo.bits);
    search->memo.bits = NULL;
}

relex_status rx_backtrack_once(rx_backtracker *backtracker, const rx_bytecode *pattern,
                               rx_subject text, uint32_t from)
{
    rx_pattern_search search;
    rx_pattern_search_begin(&search, pattern, text, from);
    if (search.start == RX_NO_PLACE)
        return RELEX_END;
    relex_status status = rx_backtrack(backtracker, &search, text.size);
    rx_pattern_search_end(&search);
    if (status == RELEX_OK && !rx_backtracker_find_bounds(backtracker, pattern->capture_count))
        return RELEX_ERROR_MEMORY;
    return status;
}

/* A group that a match has entered, it has also left. So the last value of each tag is the right
 * one. */
bool rx_backtracker_find_bounds(rx_backtracker *backtracker, uint32_t capture_count)
{
    size_t keep_tag = 2 * (size_t)capture_count;
    if (!RX_RESERVE(&backtracker->bounds, keep_tag + 1))
        return false;
    uint32_t *bounds = memset(backtracker->bounds.items, 0xFF, keep_tag * sizeof *bounds);
    bounds[keep_tag] = backtracker->match_start;
    for (size_t i = 0; i < backtracker->trail.count; i++)
        bounds[backtracker->trail.items[i].tag] = backtracker->trail.items[i].at;
    backtracker->match_start = bounds[keep_tag];
    return true;
}

static void free_arrays(rx_backtracker *backtracker)
{
    free(backtracker->stack.items);
    free(backtracker->trail.items);
    backtracker->stack.items = NULL;
    backtracker->trail.items = NULL;
    backtracker->stack.capacity = backtracker->trail.capacity = backtracker->trail.count = 0;
}

void rx_backtracker_trim(rx_backtracker *backtracker)
{
    if (backtracker->stack.capacity + backtracker->trail.capacity > KEPT_ITEMS)
        free_arrays(backtracker);
}

void rx_backtracker_free(rx_backtracker *backtracker)
{
    free_arrays(backtracker);
    free(backtracker->bounds.items);
    *backtracker = (rx_backtracker){0};
}
