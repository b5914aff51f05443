#include "plan/lanes/marks.h"

#include <stdlib.h>

/* What tokens, skips and repairs may take; the rest is for patches. */
enum { MOST_BOUNDARY_MARKS = 240 };

/* For a spec whose rules outnumber the marks: how many values are kept back for patches, and for
 * how many next entries each code has a mark. */
enum { SPARED_MARKS = 32, SPARED_VARIANTS = 4 };

/* The entries that can follow a code are its variants, numbered in the order met. One that does not
 * fit has no mark, and is left to the direct kernel. */
static uint32_t token_mark(rx_fused *fused, uint32_t code, uint32_t entry)
{
    uint32_t most_variants = (MOST_BOUNDARY_MARKS - 2 * fused->first_token) / fused->code_count;
    for (uint32_t variant = 0; variant < most_variants; variant++) {
        uint32_t mark = fused->first_token + variant * fused->code_count + code;
        if (fused->entry_after[mark] != entry && fused->entry_after[mark] != RX_NO_ENTRY)
            continue;
        fused->entry_after[mark] = (uint16_t)entry;
        fused->code_of[mark] = (uint8_t)code;
        fused->variant_count = RX_MAX(fused->variant_count, variant + 1);
        return mark;
    }
    return 0;
}

static uint32_t count_conditions(const rx_plan *plan, uint32_t rule)
{
    const rx_spec *spec = &plan->grammar->spec;
    return rule > 0 ? spec->rules[rule - 1].condition_count : spec->condition_count;
}

static uint32_t condition_of(const rx_plan *plan, uint32_t rule, uint32_t index)
{
    return rule > 0 ? plan->grammar->spec.rules[rule - 1].conditions[index] : index;
}

/* The start conditions to which a pop may return: the first few in which some rule pushes. */
typedef struct pushers {
    uint32_t conditions[SPARED_VARIANTS];
    uint32_t count;
} pushers;

static void note_pusher(pushers *found, uint32_t condition)
{
    for (uint32_t i = 0; i < found->count; i++)
        if (found->conditions[i] == condition)
            return;
    if (found->count < SPARED_VARIANTS)
        found->conditions[found->count++] = condition;
}

static pushers find_pushers(const rx_plan *plan)
{
    pushers found = {0};
    for (uint32_t rule = 1; rule < plan->rule_count; rule++)
        if (rx_plan_outcome(plan, rule)->change == RX_PUSH)
            for (uint32_t i = 0; i < count_conditions(plan, rule); i++)
                note_pusher(&found, condition_of(plan, rule, i));
    return found;
}

typedef struct assigner {
    rx_fused *fused;
    const rx_plan *plan;
    uint8_t *mark_of;
    pushers pushers;
} assigner;

static void assign_rule(const assigner *a, uint32_t rule, uint32_t code)
{
    const rx_plan *plan = a->plan;
    const rx_outcome *outcome = rx_plan_outcome(plan, rule);
    if (outcome->needs_exact || outcome->joins)
        return;
    uint32_t count = outcome->change == RX_POP ? a->pushers.count : count_conditions(plan, rule);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t next = outcome->change == RX_POP    ? a->pushers.conditions[i]
                        : outcome->change == RX_STAY ? condition_of(plan, rule, i)
                                                     : outcome->condition;
        for (unsigned line_start = 0; line_start <= plan->line_starts; line_start++) {
            uint32_t entry = rx_entry(next, line_start);
            a->mark_of[entry * plan->rule_count + rule] =
                (uint8_t)(outcome->deliver ? token_mark(a->fused, code, entry)
                                           : rx_skip_mark(entry, plan->line_starts));
        }
    }
}

/* States are numbered breadth first, so the rules with the shortest tokens get codes of their own.
 * A rule that cuts its match cannot be told from its token, so it never shares. */
static bool assign_scarce_codes(const assigner *a)
{
    rx_fused *fused = a->fused;
    const rx_plan *plan = a->plan;
    bool *assigned = calloc(plan->rule_count, sizeof *assigned);
    if (!assigned)
        return false;
    uint32_t next_code = RX_SHARED_CODE + 1;
    for (uint32_t state = 0; state < plan->dfa.state_count; state++) {
        uint32_t rule = plan->dfa.accept[state];
        const rx_outcome *outcome = rx_plan_outcome(plan, rule);
        if (assigned[rule])
            continue;
        assigned[rule] = true;
        bool own = outcome->deliver && next_code < fused->code_count;
        uint32_t code = own ? next_code++ : RX_SHARED_CODE;
        fused->rule_of[code] = rule;
        if (own || !outcome->deliver || outcome->cut == RX_CUT_NONE)
            assign_rule(a, rule, code);
    }
    free(assigned);
    return true;
}

/* 0 if the entries alone take nearly all marks. */
static uint32_t count_codes(const rx_plan *plan, uint32_t skip_count)
{
    int64_t room = MOST_BOUNDARY_MARKS - 2 * ((int64_t)skip_count + 1);
    if (plan->rule_count <= room)
        return plan->rule_count;
    int64_t count = (room - SPARED_MARKS) / RX_MIN(skip_count, SPARED_VARIANTS);
    return count > RX_SHARED_CODE + 1 ? (uint32_t)count : 0;
}

relex_status rx_marks_assign(rx_fused *fused, const rx_plan *plan, rx_arena *arena)
{
    uint32_t entry_count = plan->dfa.entry_count;
    uint32_t skip_count = plan->line_starts ? entry_count : entry_count / 2;
    fused->code_count = count_codes(plan, skip_count);
    if (fused->code_count == 0)
        return RELEX_OK;
    uint8_t *mark_of = RX_NEW(arena, uint8_t, (size_t)entry_count * plan->rule_count);
    if (!mark_of)
        return RELEX_ERROR_MEMORY;

    for (unsigned mark = 0; mark < 256; mark++)
        fused->entry_after[mark] = RX_NO_ENTRY;
    fused->first_token = 1 + skip_count;
    fused->shares_codes = fused->code_count < plan->rule_count;
    const assigner a = {fused, plan, mark_of, find_pushers(plan)};
    if (fused->shares_codes && !assign_scarce_codes(&a))
        return RELEX_ERROR_MEMORY;
    for (uint32_t rule = 0; !fused->shares_codes && rule < plan->rule_count; rule++)
        assign_rule(&a, rule, rule);

    fused->first_repair = fused->first_token + fused->variant_count * fused->code_count;
    fused->first_far_repair = fused->first_repair + skip_count;
    /* If there are marks for only one kind of repair, all are far repairs, which are always
     * safe. */
    if (fused->first_far_repair + skip_count > MOST_BOUNDARY_MARKS - SPARED_MARKS)
        fused->first_far_repair = fused->first_repair;
    fused->first_patch = fused->first_stack = fused->first_far_repair + skip_count;
    for (uint32_t entry = 0; entry < entry_count; entry += plan->line_starts ? 1 : 2) {
        bool lines = plan->line_starts;
        fused->entry_after[rx_skip_mark(entry, lines)] = (uint16_t)entry;
        fused->entry_after[rx_repair_mark(fused->first_repair, entry, lines)] = (uint16_t)entry;
        fused->entry_after[rx_repair_mark(fused->first_far_repair, entry, lines)] = (uint16_t)entry;
    }
    fused->mark_of = mark_of;
    return RELEX_OK;
}

uint32_t rx_likely_pusher(const rx_plan *plan, uint32_t condition)
{
    for (uint32_t rule = 1; rule < plan->rule_count; rule++) {
        const rx_outcome *outcome = rx_plan_outcome(plan, rule);
        if (outcome->change == RX_PUSH && outcome->condition == condition &&
            count_conditions(plan, rule) > 0)
            return condition_of(plan, rule, 0);
    }
    return 0;
}
