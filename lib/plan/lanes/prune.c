#include "plan/lanes/prune.h"

#include <stdlib.h>

#define MUST_STAY UINT32_MAX

/* For each state that the sample visits, so many others stay too, if there is room. */
enum { SPARE_STATES = 2 };

typedef struct tally {
    uint32_t state, visits;
    uint32_t condition; /* in which the sample last came there */
} tally;

/* Only visits from another state count, since each of those would cost a repair. */
static void count_visits(tally *tallies, const rx_fused *fused, const rx_sample *sample)
{
    for (rx_excerpt excerpt = {0}; rx_sample_next_excerpt(sample, &excerpt);) {
        uint32_t move = fused->start[excerpt.entry];
        uint32_t entry = excerpt.entry;
        for (uint32_t i = 0; i < excerpt.size; i++) {
            uint32_t row = move >> 8;
            move = rx_fused_step(fused, move, excerpt.text[i]);
            if (fused->entry_after[move & 0xFF] != RX_NO_ENTRY)
                entry = fused->entry_after[move & 0xFF];
            tally *reached = &tallies[rx_fused_target(fused, move)];
            reached->visits += move >> 8 != row;
            reached->condition = rx_entry_condition(entry);
        }
    }
}

/* Any byte may start a token, after a repair as after any other boundary. */
static void keep_starts(tally *tallies, const rx_fused *fused, uint32_t entry_count)
{
    for (uint32_t entry = 0; entry < entry_count; entry++) {
        const uint32_t *row = fused->moves + (fused->start[entry] >> 8);
        tallies[rx_fused_target(fused, fused->start[entry])].visits = MUST_STAY;
        for (uint32_t column = 0; column < fused->column_count; column++)
            tallies[rx_fused_target(fused, row[column])].visits = MUST_STAY;
    }
}

/* Of states that the sample never came to, the earliest are the nearest to a start. */
static int busiest_first(const void *left, const void *right)
{
    const tally *a = left;
    const tally *b = right;
    if (a->visits != b->visits)
        return a->visits > b->visits ? -1 : 1;
    return (a->state > b->state) - (a->state < b->state);
}

typedef struct pruner {
    const rx_fused *whole;
    bool line_starts;
    uint32_t *number_of; /* [state of the whole]; RX_NO_ID unless it stays */
} pruner;

static uint32_t renumber(const pruner *p, uint32_t move, uint32_t mark)
{
    return p->number_of[rx_fused_target(p->whole, move)] * p->whole->row_size << 8 | mark;
}

/* Pruning loses the pending look-ahead, so each move to a removed state is a far repair. */
static void fill_row(const pruner *p, uint32_t *row, tally kept)
{
    const rx_fused *whole = p->whole;
    uint32_t guess = rx_entry(kept.condition, false);
    uint32_t repair = rx_repair_mark(whole->first_far_repair, guess, p->line_starts);
    for (uint32_t column = 0; column < whole->column_count; column++) {
        uint32_t move = whole->moves[kept.state * whole->row_size + column];
        row[column] = p->number_of[rx_fused_target(whole, move)] != RX_NO_ID
                          ? renumber(p, move, move & 0xFF)
                          : renumber(p, whole->moves[(whole->start[guess] >> 8) + column], repair);
    }
}

bool rx_prune(rx_fused *pruned, const rx_fused *whole, const rx_plan *plan, const rx_sample *sample,
              uint32_t most_states, rx_arena *arena)
{
    tally *tallies = RX_NEW(arena, tally, whole->state_count);
    pruner p = {whole, plan->line_starts, RX_NEW(arena, uint32_t, whole->state_count)};
    if (!tallies || !p.number_of)
        return false;
    for (uint32_t state = 0; state < whole->state_count; state++)
        tallies[state].state = state;
    count_visits(tallies, whole, sample);
    keep_starts(tallies, whole, plan->dfa.entry_count);
    qsort(tallies, whole->state_count, sizeof *tallies, busiest_first);
    uint32_t count = 0;
    for (uint32_t i = 0; i < whole->state_count && tallies[i].visits > 0; i++)
        count += 1 + SPARE_STATES;
    count = RX_MIN(RX_MIN(count, most_states), whole->state_count);
    uint32_t *moves = RX_NEW(arena, uint32_t, (size_t)count * whole->row_size);
    if (!moves || (count < whole->state_count && tallies[count].visits == MUST_STAY))
        return false;

    for (uint32_t i = 0; i < whole->state_count; i++)
        p.number_of[tallies[i].state] = i < count ? i : RX_NO_ID;
    for (uint32_t i = 0; i < count; i++)
        fill_row(&p, moves + (size_t)i * whole->row_size, tallies[i]);
    *pruned = *whole;
    pruned->state_count = count;
    pruned->moves = moves;
    for (uint32_t entry = 0; entry < plan->dfa.entry_count; entry++)
        pruned->start[entry] = renumber(&p, whole->start[entry], 0);
    return true;
}
