/* Lets lanes foresee where a pop returns to, so that a push or a pop need not be a repair.
 *
 * Each state gets copies that know the top of the stack, for the tops that a sample shows most. The
 * end of such a token then has a stack mark, which is checked against the true stack afterwards.
 * The automaton only predicts: where it is wrong, the mark is a repair after all.
 *
 * A lane starts with no knowledge of the stack, and a wrong guess could make it take strings for
 * code for ever. So a byte that the sample never has in a condition, though it is common in
 * another, sends the lane to that other, with a repair. */
#ifndef RX_PLAN_LANES_STACK_H
#define RX_PLAN_LANES_STACK_H

#include "plan/sample.h"

/* What is known of a state of the fused automaton. */
typedef struct rx_fused_facts {
    uint32_t condition;  /* of its oldest attempt that is alive */
    uint32_t stack_rule; /* whose push or pop a repair from here is certain to end; or 0 */
} rx_fused_facts;

/* Before patches are numbered: sets marks aside, if the sample has many pushes and pops. */
void rx_reserve_stack_marks(rx_fused *fused, const rx_plan *plan, const rx_sample *sample);

/* For an automaton that has such marks. False, with no change, when memory runs out. */
bool rx_fuse_stack(rx_fused *fused, const rx_plan *plan, const rx_fused_facts *facts,
                   const rx_sample *sample, rx_arena *arena);

#endif
