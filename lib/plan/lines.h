/* The automaton of a spec whose tokens are whole lines, as those of most record formats are.
 *
 * It reads one line, from the first start condition, and ends in a verdict: the rule that matches
 * the line (automata/verdicts.h). It gets there as soon as the rest of the line cannot change the
 * rule, so a final `.*` is never read. A line that is not one token, or one token and a newline,
 * gets RX_NO_VERDICT. */
#ifndef RX_PLAN_LINES_H
#define RX_PLAN_LINES_H

#include "automata/verdicts.h"
#include "plan/table.h"

enum { RX_LEAST_TEXT = ' ' + 1 };

/* What a verdict says. */
typedef struct rx_line_verdict {
    uint32_t rule;
    bool delivers;
    bool leaves_newline; /* the token ends before it, so it is a token of its own */
    bool may_go_on;      /* over the next line, unless that starts with RX_LEAST_TEXT or more */
} rx_line_verdict;

typedef struct rx_lines {
    uint32_t state_count; /* 0 if it was not built */
    bool suits; /* no delivered token can stop in mid-line or run into an unindented one */

    /* A verdict holds only if the next line starts with this byte or a higher one. That is
     * RX_LEAST_TEXT where a token may go on over indented lines, and else 0. */
    uint8_t least_next_byte;

    rx_verdict_dfa dfa;
    const rx_line_verdict *verdicts;

    uint32_t newline_rule;
    bool delivers_newlines;
} rx_lines;

#endif
