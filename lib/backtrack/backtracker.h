/* Matches a pattern as Perl does, by trying its ways in order, but in time linear in the text.
 *
 * It makes no states, so it serves wherever a DFA's would not be used again. At first it backtracks
 * freely, which is the fastest way on usual lines. If that takes more than a few steps for each
 * byte, it starts the attempt again with a memo of where it has failed (memo.h). */
#ifndef RX_BACKTRACK_BACKTRACKER_H
#define RX_BACKTRACK_BACKTRACKER_H

#include "backtrack/memo.h"
#include "backtrack/text.h"
#include "relex/relex.h"

/* All the characters from `from` up to `to` are in a class, and the next is not. */
typedef struct rx_known_run {
    const rx_class *class;
    uint32_t from, to;
} rx_known_run;

/* The search of one text by one pattern. */
typedef struct rx_pattern_search {
    const rx_bytecode *pattern;
    rx_subject text;
    uint32_t start;      /* of the next attempt; RX_NO_PLACE if there can be none */
    uint32_t origin;     /* where \G matches */
    uint32_t barred_end; /* at which no match may end, or RX_NO_PLACE */
    int64_t steps_left;  /* before it takes a memo */
    rx_marks memo;
    rx_known_run rest; /* that a look-ahead has captured */
} rx_pattern_search;

typedef struct rx_tag_value {
    uint32_t tag, at;
} rx_tag_value;

/* Working memory, good for any pattern. All zeros is ready. */
typedef struct rx_backtracker {
    RX_ARRAY(struct rx_frame) stack;
    RX_ARRAY(rx_tag_value) trail; /* the tags that the last match passed, in order */
    RX_ARRAY(uint32_t) bounds;
    uint32_t match_start, match_end;
    uint64_t steps; /* of all its runs; each takes a few nanoseconds */
    relex_status why_no_room;

    /* The owner may set these. */
    bool always_memoizes;
    size_t most_bytes; /* of the stack, of the trail and of a memo; 0 for no limit */
} rx_backtracker;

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
