/* Lets lanes predict the start condition to which a pop returns, so that pushes and pops need not
 * be repairs.
 *
 * Each state is copied for the tops of the stack that a sample most often has with it. The end of a
 * token that pushes or pops then gets a stack mark, which is checked against the real stack
 * afterwards. Where the prediction was wrong, the mark is treated as a repair.
 *
 * A lane starts with no knowledge of the stack, and after a wrong guess it could take strings for
 * code indefinitely. So if a byte never occurs in one start condition of the sample, but is common
 * in another, it sends the lane to that other, with a repair. */
#ifndef RX_PLAN_LANES_STACK_H
#define RX_PLAN_LANES_STACK_H

#include "plan/sample.h"

/* What is known of a state of the fused automaton. */
typedef struct rx_fused_state_info {
    uint32_t condition;  /* the start condition of its oldest live attempt */
    uint32_t stack_rule; /* the rule that pushes or pops, if a repair here must end it; or 0 */
} rx_fused_state_info;

/* Sets some marks aside, if the sample has many pushes and pops. Call it before patches are
 * numbered. */
void rx_reserve_stack_marks(rx_fused *fused, const rx_plan *plan, const rx_sample *sample);

/* Adds the copies to an automaton that has such marks. False, with no change, when memory runs
 * out. */
bool rx_fuse_stack(rx_fused *fused, const rx_plan *plan, const rx_fused_state_info *info,
                   const rx_sample *sample, rx_arena *arena);

#endif
