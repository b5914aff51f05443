#include "plan/sample.h"

#include <string.h>

enum { LONGEST_REREAD = 128 };

typedef struct excerpt_head {
    uint32_t size, entry;
} excerpt_head;

static bool has_room(const rx_sample *sample)
{
    return RX_SAMPLE_BYTES - sample->used >= sizeof(excerpt_head) + RX_LONGEST_EXCERPT;
}

bool rx_sample_add(rx_sample *sample, uint32_t entry, const uint8_t *text, size_t size)
{
    if (has_room(sample)) {
        excerpt_head head = {(uint32_t)RX_MIN(size, RX_LONGEST_EXCERPT), entry};
        memcpy(mempcpy(sample->bytes + sample->used, &head, sizeof head), text, head.size);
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
    *excerpt = (rx_excerpt){next + sizeof head, head.size, head.entry};
    return true;
}

/* At least a byte, and no more than there is. */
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
    *match = (rx_sampled_match){rest->text, rest->entry, is_cut_off ? found.reach : found.end,
                                found.reach, *rest};

    /* Giving up on an excerpt after a long look-ahead keeps the time linear. */
    if (is_cut_off || found.reach > size + LONGEST_REREAD)
        size = rest->size;
    uint32_t condition = outcome->change == RX_STAY  ? rx_entry_condition(rest->entry)
                         : outcome->change == RX_POP ? 0
                                                     : outcome->condition;
    rest->entry = rx_entry(condition, plan->line_starts && rest->text[size - 1] == '\n');
    rest->text += size;
    rest->size -= size;
    return true;
}
