/* What a thread still asks of the text ahead of it.
 *
 * A thread that passes a look-ahead does not wait for the answer. It goes on under a condition, and
 * dies if that turns out false. An atomic group needs no more: its second choice is taken under the
 * condition that the first cannot reach the group's end.
 *
 * A condition is a Boolean function of questions "does the rest of the text take this instruction
 * to the end of its scope?". Reading a byte turns it into another, its derivative, and the end of
 * the text turns it into a constant. Conditions are kept as reduced ordered decision diagrams
 * (Bryant), so equal ones have equal numbers, and a DFA can hold them in its states. */
#ifndef RX_PROGRAM_CONDITIONS_H
#define RX_PROGRAM_CONDITIONS_H

#include "program/program.h"
#include "support/interner.h"

typedef uint32_t rx_condition_id;
enum { RX_NEVER, RX_ALWAYS };

typedef struct rx_decision {
    uint32_t instruction, scope; /* the question */
    rx_condition_id yes, no;
    rx_outlook outlook; /* of all its questions */

    /* The result of the pass that has this stamp. */
    uint64_t stamp;
    rx_condition_id result;
} rx_decision;

/* The conditions of one program. All zeros is empty. A failure sticks, and from then on every
 * condition is RX_NEVER: memory ran out, or RELEX_ERROR_LIMIT for one of absurd size. */
typedef struct rx_conditions {
    RX_ARRAY(rx_decision) decisions; /* of condition n at [n - 2] */
    rx_interner keys;
    struct rx_known_choice *known;
    uint64_t stamp;
    uint32_t depth, work; /* of this pass */
    relex_status status;
} rx_conditions;

static inline rx_decision *rx_decision_of(const rx_conditions *all, rx_condition_id condition)
{
    return &all->decisions.items[condition - 2];
}

static inline rx_outlook rx_condition_outlook(const rx_conditions *all, rx_condition_id condition)
{
    return condition > RX_ALWAYS ? rx_decision_of(all, condition)->outlook : (rx_outlook){0};
}

/* Starts a pass, such as the reading of a byte, with no results and a fresh allowance of work. */
static inline void rx_conditions_begin_pass(rx_conditions *all)
{
    all->stamp++;
    all->work = 0;
}

/* These go round each recursive call of a pass. If the first returns false, there is no call. */
bool rx_conditions_descend(rx_conditions *all);

static inline void rx_conditions_ascend(rx_conditions *all)
{
    all->depth--;
}

rx_condition_id rx_ask(rx_conditions *all, uint32_t instruction, uint32_t scope,
                       rx_outlook outlook);

rx_condition_id rx_choose_in_general(rx_conditions *all, rx_condition_id test, rx_condition_id yes,
                                     rx_condition_id no);

/* test ? yes : no */
static inline rx_condition_id rx_choose(rx_conditions *all, rx_condition_id test,
                                        rx_condition_id yes, rx_condition_id no)
{
    if (test <= RX_ALWAYS)
        return test == RX_ALWAYS ? yes : no;
    return rx_choose_in_general(all, test, yes, no);
}

static inline rx_condition_id rx_both(rx_conditions *all, rx_condition_id a, rx_condition_id b)
{
    return rx_choose(all, a, b, RX_NEVER);
}

static inline rx_condition_id rx_either(rx_conditions *all, rx_condition_id a, rx_condition_id b)
{
    return rx_choose(all, a, RX_ALWAYS, b);
}

static inline rx_condition_id rx_not(rx_conditions *all, rx_condition_id a)
{
    return rx_choose(all, a, RX_NEVER, RX_ALWAYS);
}

/* The same condition in another store. It is a pass over `from`. */
rx_condition_id rx_condition_copy(rx_conditions *to, rx_conditions *from,
                                  rx_condition_id condition);

/* Roughly the memory that they take. */
size_t rx_conditions_bytes(const rx_conditions *all);

void rx_conditions_free(rx_conditions *all);

#endif
