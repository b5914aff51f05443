/* From a DFA to the line kernel's automaton (lines.h). */
#ifndef RX_PLAN_LINE_TABLE_H
#define RX_PLAN_LINE_TABLE_H

#include "plan/plan.h"

/* Unless `forced`, a spec that it does not suit gets none. */
relex_status rx_lines_build(rx_lines *lines, const rx_plan *plan, bool forced, rx_arena *arena);

/* The verdict on a line whose body takes the plan's DFA to this state. Its rule is 0 if it has
 * none.
 */
rx_line_verdict rx_line_verdict_at(const rx_plan *plan, uint32_t state);

/* The rule of a whole input that ends in this state, if it is one plain token; else 0. */
uint32_t rx_message_verdict_at(const rx_plan *plan, uint32_t state);

/* The rule of a newline that a token has left. */
uint32_t rx_newline_rule(const rx_plan *plan);

#endif
