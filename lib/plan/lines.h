/* The automaton of a spec whose tokens are whole lines, as those of most record formats are.
 *
 * It reads one line, from the first condition, and ends in a verdict: a state that no byte leaves.
 * It gives the verdict as soon as the rest of the line cannot change it, so a final `.*` is never
 * read. A line that is not one token, or one and a newline, gets the verdict RX_HARD_LINE. */
#ifndef RX_PLAN_LINES_H
#define RX_PLAN_LINES_H

#include "plan/table.h"

/* A row has a move for each byte, which spares a look-up of its class. Then comes what a verdict
 * says. An odd number of cache lines spreads one column of many rows over the cache. */
enum {
    RX_LINE_RULE = 256,
    RX_LINE_DELIVERS,
    RX_LINE_LEAVES_NEWLINE, /* to be a token of its own */
    RX_LINE_ROW = 17 * 16
};

enum { RX_HARD_LINE = 0 };

typedef struct rx_lines {
    uint32_t state_count; /* 0 if the spec does not read lines */

    /* A state is the index of its row, and the next is rows[state + byte]. Verdicts come first. */
    const uint32_t *rows;
    uint32_t start, first_undecided;

    uint32_t newline_rule;
    bool delivers_newlines;
} rx_lines;

struct rx_plan;

/* Unless `forced`, a spec gets none if a delivered token can stop in mid-line or outgrow its line.
 */
relex_status rx_lines_build(rx_lines *lines, const struct rx_plan *plan, bool forced,
                            rx_arena *arena);

#endif
