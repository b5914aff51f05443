#include "plan/lanes/chain.h"

#include "plan/lanes/marks.h"

#include <string.h>

enum { PENDING_STATE_BUDGET = 4096 }; /* each that is predicted to fail may double the states */

enum { MANY_DEPTHS = UINT16_MAX };

/* Sets depths[state] to 1 more than the length of the paths that lead to the state, or to
 * MANY_DEPTHS if their lengths differ. Each state is queued at most twice. */
static void find_depths(const rx_dfa *dfa, uint16_t *depths, uint32_t *queue)
{
    uint32_t count = 0;
    for (uint32_t entry = 0; entry < dfa->entry_count; entry++) {
        if (depths[dfa->start[entry]] == 0)
            queue[count++] = dfa->start[entry];
        depths[dfa->start[entry]] = 1;
    }
    for (uint32_t i = 0; i < count; i++) {
        uint16_t deeper = (uint16_t)RX_MIN(depths[queue[i]] + 1, MANY_DEPTHS);
        for (uint32_t column = 0; column < dfa->classes.count; column++) {
            uint32_t next = rx_dfa_row(dfa, queue[i])[column];
            if (depths[next] == deeper || depths[next] == MANY_DEPTHS)
                continue;
            depths[next] = depths[next] == 0 ? deeper : MANY_DEPTHS;
            queue[count++] = next;
        }
    }
}

static bool some_rule_keeps(const rx_plan *plan, uint32_t size)
{
    for (uint32_t i = 0; i < plan->outcome_count; i++)
        if (plan->outcomes[i].cut == RX_CUT_KEEP && plan->outcomes[i].cut_bytes == size)
            return true;
    return false;
}

bool rx_chainer_prepare(rx_chainer *chainer, rx_fused *fused, const rx_plan *plan,
                        const rx_sample *sample, rx_arena *arena)
{
    uint32_t state_count = plan->dfa.state_count;
    *chainer = (rx_chainer){plan, fused, RX_NEW(arena, rx_lookahead, state_count),
                            .kept_size = RX_NEW(arena, uint16_t, state_count)};
    uint32_t *queue = RX_NEW(arena, uint32_t, 2 * (size_t)state_count);
    if (!chainer->lookahead || !chainer->kept_size || !queue)
        return false;
    uint32_t most_guesses = PENDING_STATE_BUDGET / state_count;
    uint16_t *sizes = chainer->kept_size;
    find_depths(&plan->dfa, sizes, queue);
    for (uint32_t state = 0; state < state_count; state++) {
        bool is_known = sizes[state] != 0 && sizes[state] != MANY_DEPTHS;
        sizes[state] = is_known && some_rule_keeps(plan, sizes[state] - 1U) ? sizes[state] - 1 : 0;
    }
    for (uint32_t i = 0; i < rx_entry_condition(plan->dfa.entry_count); i++)
        chainer->likely_pusher[i] = (uint8_t)rx_likely_pusher(plan, i);
    return rx_predict_lookahead(plan, sample, most_guesses, chainer->lookahead,
                                fused->ends_lookahead);
}

static rx_attempt attempt_after(const rx_chainer *chainer, uint32_t mark)
{
    uint32_t entry = chainer->fused->entry_after[mark];
    return (rx_attempt){.state = (uint16_t)chainer->plan->dfa.start[entry],
                        .condition = (uint16_t)rx_entry_condition(entry),
                        .mark = (uint8_t)mark};
}

rx_chain rx_chain_after(const rx_chainer *chainer, uint32_t mark)
{
    return (rx_chain){{RX_DEAD}, {{0}, attempt_after(chainer, mark)}, 2};
}

/* For a rule with trailing context that `a` has just matched: if the rule gives back exactly the
 * bytes that the next attempt covers, that attempt goes on, with this rule's mark before it.
 * Otherwise returns false. The next attempt has yet to read the present byte. */
static bool cut_back_to_next(const rx_chainer *chainer, rx_attempt *a, uint32_t rule)
{
    const rx_outcome *outcome = rx_plan_outcome(chainer->plan, rule);
    rx_attempt *next = a + 1;
    uint32_t fitting_cut = outcome->cut == RX_CUT_DROP   ? next->age + 1U
                           : outcome->cut == RX_CUT_KEEP ? next->after
                                                         : 0;
    if (fitting_cut == 0 || outcome->cut_bytes != fitting_cut || rx_outcome_uses_stack(outcome))
        return false;
    uint32_t entry = chainer->fused->entry_after[next->mark];
    uint32_t condition = outcome->change == RX_BEGIN ? outcome->condition : a->condition;
    uint8_t mark = chainer->fused->mark_of[entry * chainer->plan->rule_count + rule];
    if (mark == 0 || rx_entry_condition(entry) != condition)
        return false;
    next->mark = mark;
    return true;
}

/* Moves the attempts over a byte as far as the first that accepts, and drops the rest. Returns its
 * rule. An attempt always accepts its first byte, if only by the default rule. */
static uint32_t advance(const rx_chainer *chainer, rx_chain *c, unsigned byte)
{
    const rx_dfa *dfa = &chainer->plan->dfa;
    for (uint32_t i = 0; i < c->count; i++) {
        rx_attempt *a = &c->attempts[i];
        a->state = (uint16_t)rx_dfa_step(dfa, a->state, byte);
        a->age += i > 0;
        uint32_t rule = dfa->accept[a->state];
        if (rule != 0 && i + 1 < c->count && cut_back_to_next(chainer, a, rule))
            continue;
        if (rule != 0 || a->age == 1) {
            c->count = i + 1;
            return rule;
        }
    }
    return RX_NO_ID;
}

/* Removes dead attempts from the front, writing the marks of their tokens. */
static void settle(rx_chain *c, uint8_t written[RX_PATCH_BYTES])
{
    uint32_t dead = 0;
    while (dead + 1 < c->count && c->attempts[dead].state == RX_DEAD) {
        dead++;
        written[RX_PATCH_BYTES - c->attempts[dead].age] = c->attempts[dead].mark;
    }
    c->count -= dead;
    for (uint32_t i = 0; i < c->count; i++)
        c->attempts[i] = c->attempts[i + dead];
    c->attempts[0].after = c->attempts[0].mark = c->attempts[0].age = 0;
}

/* False if there is no room. */
static bool add_pending(rx_chain *c, uint32_t state)
{
    for (uint32_t i = 0; i < RX_MOST_PENDING; i++) {
        if (c->pending[i] == state || c->pending[i] == RX_DEAD) {
            c->pending[i] = (uint16_t)state;
            return true;
        }
    }
    return false;
}

/* Steps the pending look-ahead. False if some of it reaches a state that is not predicted to
 * fail. */
static bool advance_pending(const rx_chainer *chainer, rx_chain *c, unsigned byte)
{
    bool still_unlikely = true;
    for (uint32_t i = 0; i < RX_MOST_PENDING && c->pending[i] != RX_DEAD; i++) {
        uint32_t state = rx_dfa_step(&chainer->plan->dfa, c->pending[i], byte);
        still_unlikely &= state == RX_DEAD || chainer->lookahead[state].likely_fails;
        c->pending[i] = (uint16_t)state;
    }
    if (c->pending[0] == RX_DEAD || c->pending[0] == c->pending[1]) {
        c->pending[0] = c->pending[1];
        c->pending[1] = RX_DEAD;
    }
    return still_unlikely;
}

/* Turns the oldest attempts into pending look-ahead if they are predicted to fail. It waits until a
 * patch could no longer record the failure, because a match after that costs a far repair. */
static void abandon_unlikely_attempts(const rx_chainer *chainer, rx_chain *c,
                                      uint8_t written[RX_PATCH_BYTES])
{
    for (rx_attempt *oldest = &c->attempts[0]; c->count > 1; settle(c, written)) {
        rx_lookahead predicted = chainer->lookahead[oldest->state];
        if (!predicted.likely_fails || (!predicted.loops && rx_chain_age(c) < RX_MOST_AGE) ||
            !add_pending(c, oldest->state))
            return;
        oldest->state = RX_DEAD;
    }
}

/* The mark for a token of `rule` that ends with `byte`; 0 if it takes an exact rescan. */
static uint32_t mark_for(const rx_chainer *chainer, uint32_t rule, uint32_t condition,
                         unsigned byte)
{
    const rx_outcome *outcome = rx_plan_outcome(chainer->plan, rule);
    if (outcome->cut != RX_CUT_NONE || rx_outcome_uses_stack(outcome))
        return 0;
    uint32_t entry = rx_entry(outcome->change == RX_BEGIN ? outcome->condition : condition,
                              chainer->plan->line_starts && byte == '\n');
    return chainer->fused->mark_of[entry * chainer->plan->rule_count + rule];
}

/* Gives equivalent chains one form, by marking as dead the attempts that can never accept. That is
 * so if no byte leads on from an attempt, or if an older one is in the same state and would accept
 * first. An older one that may keep only a head does not count, since it may let the younger go
 * on. */
static void simplify(const rx_chainer *chainer, rx_chain *c)
{
    const rx_table *table = &chainer->plan->table;
    for (uint32_t i = 0; i + 1 < c->count; i++) {
        rx_attempt *a = &c->attempts[i];
        bool cannot_accept = table->rows[a->state * table->row_size + RX_ROW_IS_LAST];
        for (uint32_t older = 0; older < i; older++)
            cannot_accept |=
                c->attempts[older].state == a->state && c->attempts[older + 1].after == 0;
        if (cannot_accept) {
            a->state = RX_DEAD;
            a->condition = a[1].after = 0;
        }
    }
}

/* The start condition that is likely to follow the token of a chain's only attempt. */
static uint32_t likely_condition(const rx_chainer *chainer, rx_attempt a)
{
    const rx_outcome *outcome = rx_plan_outcome(chainer->plan, chainer->plan->dfa.accept[a.state]);
    return outcome->change == RX_STAY  ? a.condition
           : outcome->change == RX_POP ? chainer->likely_pusher[a.condition]
                                       : outcome->condition;
}

rx_chain rx_chain_step(const rx_chainer *chainer, const rx_chain *from, unsigned byte,
                       uint8_t written[RX_PATCH_BYTES])
{
    rx_chain c = *from;
    memset(written, 0, RX_PATCH_BYTES);
    if (!advance_pending(chainer, &c, byte) ||
        (c.count == 1 && rx_dfa_step(&chainer->plan->dfa, c.attempts[0].state, byte) == RX_DEAD)) {
        uint32_t guess = rx_entry(likely_condition(chainer, c.attempts[0]), false);
        uint32_t first = c.pending[0] != RX_DEAD ? chainer->fused->first_far_repair
                                                 : chainer->fused->first_repair;
        c = rx_chain_after(chainer, rx_repair_mark(first, guess, chainer->plan->line_starts));
    }
    uint32_t rule = advance(chainer, &c, byte);
    if (rule == RX_NO_ID)
        return c;
    settle(&c, written);
    abandon_unlikely_attempts(chainer, &c, written);

    uint32_t mark = mark_for(chainer, rule, c.attempts[c.count - 1].condition, byte);
    /* Inside a string or a comment a failure would come too late for any patch. */
    bool loops = c.count > 1 && chainer->lookahead[c.attempts[0].state].loops;
    if (mark == 0 || loops || rx_chain_age(&c) > RX_MOST_AGE) {
        c.count = 1;
        return c;
    }
    c.attempts[c.count] = attempt_after(chainer, mark);
    c.attempts[c.count].after = chainer->kept_size[c.attempts[c.count - 1].state];
    c.count++;
    simplify(chainer, &c);
    return c;
}

/* The key of a short chain is made of the DFA states to which the byte takes its attempts. For a
 * long chain, and for the newline, each byte gets a key of its own. */
uint64_t rx_chain_effect(const rx_chainer *chainer, const rx_chain *c, unsigned byte)
{
    const rx_dfa *dfa = &chainer->plan->dfa;
    if (c->count < 2 || c->count > 3 || c->pending[1] != RX_DEAD || byte == '\n')
        return UINT64_MAX - byte;
    uint64_t effect = rx_dfa_step(dfa, c->pending[0], byte);
    if (effect != RX_DEAD && !chainer->lookahead[effect].likely_fails)
        return UINT64_MAX - byte;
    bool accepted = false;
    for (uint32_t i = 0; i < c->count; i++) {
        uint32_t state = accepted ? RX_DEAD : rx_dfa_step(dfa, c->attempts[i].state, byte);
        uint32_t rule = dfa->accept[state];
        accepted |= rule != 0 && rx_plan_outcome(chainer->plan, rule)->cut == RX_CUT_NONE;
        effect = effect * RX_MOST_FUSED_STATES + state;
    }
    return effect;
}
