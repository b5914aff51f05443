/* All that the kernels need of a spec, whether they are interpreted or compiled. */
#ifndef RX_PLAN_PLAN_H
#define RX_PLAN_PLAN_H

#include "captures/captures.h"
#include "plan/fused.h"
#include "plan/lines.h"

typedef struct rx_plan {
    const rx_grammar *grammar;
    uint32_t rule_count; /* with rule 0, and with the unknown rule if there is one */
    bool line_starts;    /* some rule is anchored; if not, kernels keep to the even entries */

    const rx_outcome *outcomes; /* the distinct ones, which are few */
    uint32_t outcome_count;
    const uint32_t *outcome_of; /* [rule] */
    rx_programs programs;
    rx_captures *captures; /* or NULL */

    /* All zeros on the lazy back end, and for records. */
    rx_dfa dfa;
    rx_table table;

    /* These are all zeros until the input is long enough to be worth building them for. */
    rx_fused fused;
    rx_lines lines;
} rx_plan;

/* Fills in the part of a plan that needs no DFA. `deliver` is indexed by rule. A partial plan,
 * which covers only some states of a large DFA, has one more rule: the unknown rule, which a token
 * gets when it leaves those states. Kernels leave such tokens to the exact scanner. */
relex_status rx_plan_rules(rx_plan *plan, const rx_grammar *grammar, const bool *deliver,
                           bool is_partial, rx_arena *arena);

static inline const rx_outcome *rx_plan_outcome(const rx_plan *plan, uint32_t rule)
{
    return &plan->outcomes[plan->outcome_of[rule]];
}

#endif
