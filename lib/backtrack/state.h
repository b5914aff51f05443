/* What the backtracker keeps: for one search, and as working memory for all. */
#ifndef RX_BACKTRACK_STATE_H
#define RX_BACKTRACK_STATE_H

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

typedef enum rx_attempt_outcome {
    RX_ATTEMPT_MATCHED,
    RX_ATTEMPT_FAILED,
    RX_ATTEMPT_NEEDS_MEMO, /* the search has no steps left */
    RX_ATTEMPT_HAS_NO_ROOM /* see the backtracker's `why_no_room` */
} rx_attempt_outcome;

/* Whether so many bytes are within the limit. */
static inline bool rx_backtracker_allows(rx_backtracker *backtracker, size_t bytes)
{
    bool allows = backtracker->most_bytes == 0 || bytes <= backtracker->most_bytes;
    backtracker->why_no_room = allows ? RELEX_ERROR_MEMORY : RELEX_ERROR_LIMIT;
    return allows;
}

#endif
