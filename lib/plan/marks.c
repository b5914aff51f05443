/* Shares out the 255 values of a mark; see fused.h. */
#include "plan/plan.h"

/* What tokens, skips and repairs may take; the rest is for patches. */
enum { MOST_BOUNDARY_MARKS = 240 };

/* The entries that can follow a rule are its variants, numbered in the order met. */
static uint32_t assign_rule(rx_fused *fused, const rx_plan *plan, uint8_t *mark_of, uint32_t rule)
{
    const rx_outcome *outcome = rx_plan_outcome(plan, rule);
    if (outcome->delicate || outcome->change == RX_PUSH || outcome->change == RX_POP)
        return 0;
    const rx_rule *written = rule > 0 ? &plan->grammar->spec.rules[rule - 1] : NULL;
    uint32_t count = written ? written->condition_count : plan->grammar->spec.condition_count;
    uint32_t most_variants = (MOST_BOUNDARY_MARKS - 2 * fused->first_token) / plan->rule_count;
    uint32_t variants = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t active = written ? written->conditions[i] : i;
        uint32_t next = outcome->change == RX_BEGIN ? outcome->condition : active;
        for (unsigned line_start = 0; line_start <= plan->line_starts; line_start++) {
            uint32_t entry = rx_entry(next, line_start);
            uint8_t *slot = &mark_of[entry * plan->rule_count + rule];
            uint32_t mark = outcome->deliver
                                ? fused->first_token + variants * plan->rule_count + rule
                                : rx_skip_mark(entry, plan->line_starts);
            /* A variant that does not fit has no mark, and is left to the direct kernel. */
            if (*slot != 0 || variants == most_variants)
                continue;
            *slot = (uint8_t)mark;
            fused->entry_after[mark] = (uint16_t)entry;
            fused->rule_of[mark] = (uint8_t)rule;
            variants += outcome->deliver;
        }
    }
    return variants;
}

relex_status rx_marks_assign(rx_fused *fused, const rx_plan *plan, rx_arena *arena)
{
    uint32_t entry_count = plan->dfa.entry_count;
    uint32_t skip_count = plan->line_starts ? entry_count : entry_count / 2;
    if (entry_count > 256 || 2 * (skip_count + 1) + plan->rule_count > MOST_BOUNDARY_MARKS)
        return RELEX_OK;
    uint8_t *mark_of = RX_NEW(arena, uint8_t, (size_t)entry_count * plan->rule_count);
    if (!mark_of)
        return RELEX_ERROR_MEMORY;

    for (unsigned mark = 0; mark < 256; mark++)
        fused->entry_after[mark] = RX_NO_ENTRY;
    fused->first_token = 1 + skip_count;
    fused->rule_count = plan->rule_count;
    for (uint32_t rule = 0; rule < plan->rule_count; rule++) {
        uint32_t variants = assign_rule(fused, plan, mark_of, rule);
        fused->variant_count = RX_MAX(fused->variant_count, variants);
    }
    fused->first_repair = fused->first_token + fused->variant_count * plan->rule_count;
    fused->first_patch = fused->first_repair + skip_count;
    for (uint32_t entry = 0; entry < entry_count; entry += plan->line_starts ? 1 : 2) {
        uint32_t skip = rx_skip_mark(entry, plan->line_starts);
        fused->entry_after[skip] = (uint16_t)entry;
        fused->entry_after[fused->first_repair - 1 + skip] = (uint16_t)entry;
    }
    fused->mark_of = mark_of;
    return RELEX_OK;
}
