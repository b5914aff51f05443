/* The kernels of the table back end, in plain C. */
#ifndef RX_KERNELS_PORTABLE_H
#define RX_KERNELS_PORTABLE_H

#include "plan/provider.h"

extern const rx_native rx_portable_code;

/* Applies a match's cut. False if the token is too hard for a kernel. */
static inline bool rx_cut_match(rx_match *match, const rx_outcome *outcome, uint32_t start,
                                uint32_t limit)
{
    if (outcome->cut == RX_CUT_KEEP)
        match->end = start + outcome->cut_bytes;
    else if (outcome->cut == RX_CUT_DROP)
        match->end -= outcome->cut_bytes;
    return !outcome->needs_exact && match->reach < limit;
}

/* Makes an outcome's change of condition. Returns false if the stack is too full or empty for it.
 */
static inline bool rx_change_condition(rx_run *run, const rx_outcome *outcome, uint32_t *condition)
{
    if (outcome->change == RX_POP) {
        if (run->depth == 0)
            return false;
        *condition = run->stack[--run->depth];
        return true;
    }
    if (outcome->change == RX_PUSH) {
        if (run->depth >= run->most_depth)
            return false;
        run->stack[run->depth++] = *condition;
    }
    *condition = outcome->condition;
    return true;
}

/* Too many such tokens would take more than linear time. */
static inline bool rx_rereads_much(rx_match match)
{
    return match.reach > match.end + RX_LONG_REREAD;
}

#endif
