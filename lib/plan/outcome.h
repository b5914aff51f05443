/* What happens once a rule has won: the token is cut, delivered or not, and the condition changes.
 */
#ifndef RX_PLAN_OUTCOME_H
#define RX_PLAN_OUTCOME_H

#include "regex/grammar.h"

/* Where the token ends, within a match that holds trailing context. */
typedef enum rx_cut {
    RX_CUT_NONE,
    RX_CUT_KEEP, /* keep the first `cut_bytes` */
    RX_CUT_DROP, /* give back the last `cut_bytes` */
    RX_CUT_SPLIT /* neither part has a fixed length: ask the splitter */
} rx_cut;

typedef enum rx_change { RX_STAY, RX_BEGIN, RX_PUSH, RX_POP } rx_change;

/* All that a kernel knows of a rule. Every member is a word, so that outcomes can be compared as
 * bytes. With `needs_exact`, kernels leave the token to the exact scanner: it may be empty, end the
 * batch or be an error, or its action changes the start condition more than once. */
typedef struct rx_outcome {
    uint32_t needs_exact;
    uint32_t deliver;
    uint32_t joins; /* yymore: the next token starts where this one does */
    rx_cut cut;
    uint32_t cut_bytes;
    rx_change change;
    uint32_t condition;
} rx_outcome;

static inline bool rx_outcome_uses_stack(const rx_outcome *outcome)
{
    return outcome->change == RX_PUSH || outcome->change == RX_POP;
}

/* How the pattern's trailing context cuts its match, whatever the action does. */
rx_cut rx_pattern_cut(const rx_pattern *pattern, uint32_t *bytes);

/* `rule` may be 0, for the default rule. `less_is_a_cut` says that yyless can be treated as
 * trailing context, which holds if no rule is anchored and none calls yymore. */
rx_outcome rx_outcome_of(const rx_grammar *grammar, uint32_t rule, bool deliver,
                         bool less_is_a_cut);

#endif
