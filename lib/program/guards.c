#include "program/guards.h"

#include <stdlib.h>

/* Real patterns stay below a hundredth of these. The first bounds the stack. */
enum { MOST_DEPTH = 4096, MOST_WORK = 1 << 20 };

enum { KNOWN_BITS = 9 };

/* A cache, without which rx_choose would take exponential time. */
typedef struct rx_known_choice {
    rx_guard_id test, yes, no, result;
} rx_known_choice;

static rx_guard_id fail(rx_guards *all, relex_status status)
{
    if (all->status == RELEX_OK)
        all->status = status;
    return RX_NEVER;
}

bool rx_guards_descend(rx_guards *all)
{
    if (all->depth >= MOST_DEPTH || ++all->work > MOST_WORK)
        fail(all, RELEX_ERROR_LIMIT);
    all->depth += all->status == RELEX_OK;
    return all->status == RELEX_OK;
}

static rx_guard_id decide(rx_guards *all, rx_decision decision)
{
    if (decision.yes == decision.no)
        return decision.yes;
    if (!all->known)
        all->known = calloc(1 << KNOWN_BITS, sizeof *all->known);
    if (!all->known || !RX_RESERVE(&all->decisions, all->decisions.count + 1))
        return fail(all, RELEX_ERROR_MEMORY);
    uint32_t key[] = {decision.instruction, decision.scope, decision.yes, decision.no};
    uint32_t id = rx_intern(&all->keys, key, sizeof key);
    if (id == RX_NO_ID)
        return fail(all, RELEX_ERROR_MEMORY);
    if (id == all->decisions.count) {
        decision.stamp = 0;
        decision.reach =
            rx_reach_union(decision.reach, rx_reach_union(rx_guard_reach(all, decision.yes),
                                                          rx_guard_reach(all, decision.no)));
        all->decisions.items[all->decisions.count++] = decision;
    }
    return id + 2;
}

rx_guard_id rx_ask(rx_guards *all, uint32_t instruction, uint32_t scope, rx_reach reach)
{
    return decide(all, (rx_decision){instruction, scope, RX_ALWAYS, RX_NEVER, .reach = reach});
}

/* Questions are asked in descending order of this. */
static uint64_t rank_of(const rx_guards *all, rx_guard_id guard)
{
    if (guard <= RX_ALWAYS)
        return 0;
    const rx_decision *first = rx_decision_of(all, guard);
    return ((uint64_t)first->instruction << 32 | first->scope) + 1;
}

/* What is left of a guard once the question of this rank has its answer. */
static rx_guard_id given(const rx_guards *all, rx_guard_id guard, uint64_t rank, bool answer)
{
    if (rank_of(all, guard) != rank)
        return guard;
    return answer ? rx_decision_of(all, guard)->yes : rx_decision_of(all, guard)->no;
}

rx_guard_id rx_choose_in_general(rx_guards *all, rx_guard_id test, rx_guard_id yes, rx_guard_id no)
{
    if (yes == no)
        return yes;
    if (yes == RX_ALWAYS && no == RX_NEVER)
        return test;
    uint32_t hash = ((test * 0x9E3779B1U + yes) * 0x85EBCA6BU + no) * 0xC2B2AE35U;
    rx_known_choice *known = &all->known[hash >> (32 - KNOWN_BITS)];
    if (known->test == test && known->yes == yes && known->no == no)
        return known->result;
    if (!rx_guards_descend(all))
        return RX_NEVER;

    rx_guard_id first = rank_of(all, yes) > rank_of(all, no) ? yes : no;
    first = rank_of(all, test) > rank_of(all, first) ? test : first;
    uint64_t rank = rank_of(all, first);
    rx_decision made = *rx_decision_of(all, first);
    made.yes = rx_choose(all, given(all, test, rank, true), given(all, yes, rank, true),
                         given(all, no, rank, true));
    made.no = rx_choose(all, given(all, test, rank, false), given(all, yes, rank, false),
                        given(all, no, rank, false));
    rx_guards_ascend(all);
    *known = (rx_known_choice){test, yes, no, decide(all, made)};
    return known->result;
}

rx_guard_id rx_guard_copy(rx_guards *to, rx_guards *from, rx_guard_id guard)
{
    if (guard <= RX_ALWAYS)
        return guard;
    rx_decision *decision = rx_decision_of(from, guard);
    if (decision->stamp != from->stamp && rx_guards_descend(to)) {
        rx_decision copy = *decision;
        copy.yes = rx_guard_copy(to, from, decision->yes);
        copy.no = rx_guard_copy(to, from, decision->no);
        rx_guards_ascend(to);
        decision->result = decide(to, copy);
        decision->stamp = from->stamp;
    }
    return to->status == RELEX_OK ? decision->result : RX_NEVER;
}

size_t rx_guards_bytes(const rx_guards *all)
{
    return all->decisions.capacity * sizeof(rx_decision) + rx_interner_bytes(&all->keys);
}

void rx_guards_free(rx_guards *all)
{
    free(all->decisions.items);
    free(all->known);
    rx_interner_free(&all->keys);
    *all = (rx_guards){0};
}
