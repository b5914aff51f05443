/* Matches a pattern as Perl does, by trying its ways in order, but in time linear in the text.
 *
 * It makes no states, so it serves wherever a DFA's would not be used again. At first it backtracks
 * freely, which is the fastest way on usual lines. If that takes more than a few steps for each
 * byte, it starts the attempt again with a memo of where it has failed (memo.h). */
#ifndef RX_BACKTRACK_BACKTRACKER_H
#define RX_BACKTRACK_BACKTRACKER_H

#include "backtrack/state.h"

/* The caller may know that no match starts before `from`. */
void rx_pattern_search_begin(rx_pattern_search *search, const rx_bytecode *pattern, rx_subject text,
                             uint32_t from);

/* Makes attempts until one matches or the next would start after `last_start`. Returns RELEX_OK for
 * a match, RELEX_END for none, RELEX_ERROR_MEMORY, or RELEX_ERROR_LIMIT beyond `most_bytes`. */
relex_status rx_backtrack(rx_backtracker *backtracker, rx_pattern_search *search,
                          uint32_t last_start);

/* Has the search go on after a match, which may be another pattern's. The memo is kept, so that all
 * the matches of a text take linear time together. */
void rx_pattern_search_pass(rx_pattern_search *search, uint32_t match_end, bool was_empty);

void rx_pattern_search_end(rx_pattern_search *search);

/* Finds the first match, and leaves the bounds of its captures in the
 * backtracker, as relex_fields_locate gives them. */
relex_status rx_backtrack_once(rx_backtracker *backtracker, const rx_bytecode *pattern,
                               rx_subject text, uint32_t from);

/* Works those bounds out for the last match, and moves its start to any \K. False when memory runs
 * out. */
bool rx_backtracker_find_bounds(rx_backtracker *backtracker, uint32_t capture_count);

/* Lets go of the memory that a long text took. */
void rx_backtracker_trim(rx_backtracker *backtracker);

void rx_backtracker_free(rx_backtracker *backtracker);

#endif
