/* From a DFA to the line kernel's automaton (lines.h). */
#ifndef RX_PLAN_LINE_TABLE_H
#define RX_PLAN_LINE_TABLE_H

#include "plan/plan.h"

/* Unless `forced`, a spec that it does not suit gets none. */
relex_status rx_lines_build(rx_lines *lines, const rx_plan *plan, bool forced, rx_arena *arena);

#endif
