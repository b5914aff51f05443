#include "plan/sample.h"

#include <string.h>

enum { LONGEST_REREAD = 128 };

typedef struct excerpt_head {
    uint32_t size, entry;
    rx_stack_top stack;
} excerpt_head;

static bool has_room(const rx_sample *sample)
{
    return RX_SAMPLE_BYTES - sample->used >= sizeof(excerpt_head) + RX_LONGEST_EXCERPT;
}

/* A condition past the first 255 makes all that lies below it unknown. */
static rx_stack_top pushed(rx_stack_top top, uint32_t condition)
{
    return condition < UINT8_MAX ? top << 8 | (condition + 1) : 0;
}

bool rx_stack_top_follow(rx_stack_top *top, const rx_outcome *outcome, uint32_t *condition)
{
    if (outcome->change == RX_POP && *top == 0)
        return false;
    if (outcome->change == RX_POP) {
        *condition = (*top & 0xFF) - 1;
        *top >>= 8;
    } else if (outcome->change != RX_STAY) {
        *top = outcome->change == RX_PUSH ? pushed(*top, *condition) : *top;
        *condition = outcome->condition;
    }
    return true;
}

bool rx_sample_add(rx_sample *sample, const rx_run *run)
{
    if (has_room(sample)) {
        excerpt_head head = {RX_MIN(run->limit - run->at, RX_LONGEST_EXCERPT), .entry = run->entry};
        for (uint32_t i = run->depth - RX_MIN(run->depth, sizeof head.stack); i < run->depth; i++)
            head.stack = pushed(head.stack, run->stack[i]);
        memcpy(mempcpy(sample->bytes + sample->used, &head, sizeof head), run->text + run->at,
               head.size);
        sample->used += sizeof head + head.size;
    }
    return has_room(sample);
}

bool rx_sample_next_excerpt(const rx_sample *sample, rx_excerpt *excerpt)
{
    const uint8_t *next = excerpt->text ? excerpt->text + excerpt->size : sample->bytes;
    if (next == sample->bytes + sample->used)
        return false;
    excerpt_head head;
    memcpy(&head, next, sizeof head);
    *excerpt = (rx_excerpt){next + sizeof head, head.size, head.entry, head.stack};
    return true;
}

/* The token's size after its cut: at least one byte, and no more than the match. */
static uint32_t size_of_token(rx_match match, const rx_outcome *outcome)
{
    uint32_t cut = RX_MIN(outcome->cut_bytes, match.end);
    uint32_t size = outcome->cut == RX_CUT_KEEP   ? cut
                    : outcome->cut == RX_CUT_DROP ? match.end - cut
                                                  : match.end;
    return RX_MAX(size, 1);
}

bool rx_sample_next_match(const rx_sample *sample, const rx_plan *plan, rx_sampled_match *match)
{
    rx_excerpt *rest = &match->rest;
    while (rest->size == 0)
        if (!rx_sample_next_excerpt(sample, rest))
            return false;
    rx_match found = rx_table_match(&plan->table, rest->entry, rest->text, 0, rest->size);
    const rx_outcome *outcome = rx_plan_outcome(plan, found.rule);
    bool is_cut_off = found.reach == rest->size;
    uint32_t size = size_of_token(found, outcome);
    *match = (rx_sampled_match){rest->text,  rest->entry,
                                found.rule,  is_cut_off ? found.reach : found.end,
                                found.reach, *rest};

    /* Giving up on an excerpt after a long look-ahead keeps the time linear. */
    if (is_cut_off || found.reach > size + LONGEST_REREAD)
        size = rest->size;
    uint32_t condition = rx_entry_condition(rest->entry);
    rx_stack_top_follow(&rest->stack, outcome, &condition);
    rest->entry = rx_entry(condition, plan->line_starts && rest->text[size - 1] == '\n');
    rest->text += size;
    rest->size -= size;
    return true;
}
