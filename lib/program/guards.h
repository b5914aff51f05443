/* What a thread still asks of the text ahead of it.
 *
 * A thread that passes a look-ahead does not wait for the answer. It goes on under a guard, and
 * dies if that turns out false. An atomic group needs no more: its second choice is taken under the
 * guard that the first cannot reach the group's end.
 *
 * A guard is a Boolean function of questions "does the rest of the text take this instruction
 * to the end of its scope?". Reading a byte turns it into another, its derivative, and the end of
 * the text turns it into a constant. Guards are kept as reduced ordered decision diagrams
 * (Bryant), so equal ones have equal numbers, and a DFA can hold them in its states. */
#ifndef RX_PROGRAM_GUARDS_H
#define RX_PROGRAM_GUARDS_H

#include "program/program.h"
#include "support/interner.h"

typedef uint32_t rx_guard_id;
enum { RX_NEVER, RX_ALWAYS };

typedef struct rx_decision {
    uint32_t instruction, scope; /* the question */
    rx_guard_id yes, no;
    rx_reach reach; /* of all its questions */

    /* The result of the pass that has this stamp. */
    uint64_t stamp;
    rx_guard_id result;
} rx_decision;

/* The guards of one program. All zeros is empty. A failure sticks, and from then on every
 * guard is RX_NEVER: memory ran out, or RELEX_ERROR_LIMIT for one of absurd size. */
typedef struct rx_guards {
    RX_ARRAY(rx_decision) decisions; /* of guard n at [n - 2] */
    rx_interner keys;
    struct rx_known_choice *known;
    uint64_t stamp;
    uint32_t depth, work; /* of this pass */
    relex_status status;
} rx_guards;

static inline rx_decision *rx_decision_of(const rx_guards *all, rx_guard_id guard)
{
    return &all->decisions.items[guard - 2];
}

static inline rx_reach rx_guard_reach(const rx_guards *all, rx_guard_id guard)
{
    return guard > RX_ALWAYS ? rx_decision_of(all, guard)->reach : (rx_reach){0};
}

/* Starts a pass, such as the reading of a byte, with no results and a fresh allowance of work. */
static inline void rx_guards_begin_pass(rx_guards *all)
{
    all->stamp++;
    all->work = 0;
}

/* These go round each recursive call of a pass. If the first returns false, there is no call. */
bool rx_guards_descend(rx_guards *all);

static inline void rx_guards_ascend(rx_guards *all)
{
    all->depth--;
}

rx_guard_id rx_ask(rx_guards *all, uint32_t instruction, uint32_t scope, rx_reach reach);

rx_guard_id rx_choose_in_general(rx_guards *all, rx_guard_id test, rx_guard_id yes, rx_guard_id no);

/* test ? yes : no */
static inline rx_guard_id rx_choose(rx_guards *all, rx_guard_id test, rx_guard_id yes,
                                    rx_guard_id no)
{
    if (test <= RX_ALWAYS)
        return test == RX_ALWAYS ? yes : no;
    return rx_choose_in_general(all, test, yes, no);
}

static inline rx_guard_id rx_both(rx_guards *all, rx_guard_id a, rx_guard_id b)
{
    return rx_choose(all, a, b, RX_NEVER);
}

static inline rx_guard_id rx_either(rx_guards *all, rx_guard_id a, rx_guard_id b)
{
    return rx_choose(all, a, RX_ALWAYS, b);
}

static inline rx_guard_id rx_not(rx_guards *all, rx_guard_id a)
{
    return rx_choose(all, a, RX_NEVER, RX_ALWAYS);
}

/* The same guard in another store. It is a pass over `from`. */
rx_guard_id rx_guard_copy(rx_guards *to, rx_guards *from, rx_guard_id guard);

/* Roughly the memory that they take. */
size_t rx_guards_bytes(const rx_guards *all);

void rx_guards_free(rx_guards *all);

#endif
