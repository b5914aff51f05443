/* A block goes through five steps. The kernel does the three that touch every byte.
 *
 *   mark     each lane writes the marks of its slice, from a guess at its first state
 *   mend     where a guess was wrong, the true state is carried on until it meets the lane's;
 *            the marks are now those of one unbroken run of the fused automaton
 *   patch    short back-ups are written in
 *   repair   at each repair mark, the exact tokens are written, from the last boundary that rests
 *            on no guess about a long shot (plan/fuse.c), until one ends where the marks also have
 *            a boundary, with the same next entry; scanning is deterministic, so from there to the
 *            next repair the marks are right
 *   extract  the marks become columns
 *
 * A wrong guess costs time, never a token. The first mark is always a skip, so every search
 * backwards for a boundary finds one. */
#include "kernels/lanes.h"

#include "kernels/guesses.h"
#include "kernels/portable.h"

#include <stdlib.h>
#include <string.h>

rx_block *rx_block_new(void)
{
    rx_block *block = aligned_alloc(_Alignof(rx_block), sizeof *block);
    if (block)
        block->guesses = (rx_guesses){0};
    return block;
}

/* Two runs that start a token at one byte, from one entry and with no ghost, are in one state from
 * there on. */
static bool runs_meet(const rx_fused *fused, uint8_t mark, uint8_t other, uint8_t byte)
{
    return fused->entry_after[mark] == fused->entry_after[other] &&
           fused->entry_after[mark] != RX_NO_ENTRY && fused->ends_long_shots[byte];
}

/* What mending has come to in a block. */
typedef struct mending {
    uint32_t steps; /* without those that stayed in a state */
    uint32_t longest_stay, stay;
} mending;

static void mend_lane(rx_block *block, const rx_fused *fused, const uint8_t *text, uint32_t lane,
                      uint32_t end, mending *so_far)
{
    uint32_t truth = block->last_move[lane - 1];
    mending now = *so_far;
    bool met = false;
    for (uint32_t at = lane * RX_SLICE; at < end && !met; at++, now.steps++) {
        /* Guesses go wrong inside strings and comments, where a step need not wait for the last. */
        uint32_t stay = truth & ~0xFFU;
        uint32_t from = at;
        while ((truth = rx_fused_step(fused, stay, text[at])) == stay && at + 1 < end)
            block->marks[at++] = 0;
        now.stay = at - from > now.longest_stay ? stay : now.stay;
        now.longest_stay = RX_MAX(now.longest_stay, at - from);
        met = runs_meet(fused, (uint8_t)truth, block->marks[at], text[at]);
        block->marks[at] = (uint8_t)truth;
    }
    if (!met)
        block->last_move[lane] = truth;
    *so_far = now;
}

static void mend(rx_block *block, const rx_fused *fused, const uint8_t *text, uint32_t size)
{
    mending so_far = {0};
    for (uint32_t lane = 1; lane * RX_SLICE < size; lane++)
        if (block->last_move[lane - 1] >> 8 != block->first_move[lane] >> 8)
            mend_lane(block, fused, text, lane, RX_MIN(size, (lane + 1) * RX_SLICE), &so_far);
    if (so_far.longest_stay > 0)
        rx_guess_note_mending(block, fused, text, so_far.steps, so_far.stay);
}

/* The last boundary before `place` that no ghost can undo. `right_to` is one such. */
static uint32_t sure_boundary(const rx_block *block, const rx_fused *fused, const uint8_t *text,
                              uint32_t place, uint32_t right_to)
{
    uint32_t at = place;
    while (at > right_to && !fused->ends_long_shots[text[at - 1]])
        at--;
    at = RX_MIN(at, place - 1);
    while (block->marks[at] == 0)
        at--;
    return at;
}

/* Rescans from the boundary `at`, past `place`, and returns where the marks are right again. A
 * token too hard for a kernel ends the block instead, by lowering `size`. */
static uint32_t repair(rx_block *block, const rx_plan *plan, const uint8_t *text, uint32_t at,
                       uint32_t place, uint32_t *size)
{
    const rx_fused *fused = &plan->fused;
    uint32_t entry = fused->entry_after[block->marks[at]];
    for (;;) {
        rx_match match = rx_table_match(&plan->table, entry, text, at, *size);
        const rx_outcome *outcome = rx_plan_outcome(plan, match.rule);
        uint32_t mark = 0;
        if (rx_cut_match(&match, outcome, at, *size) && match.end < *size) {
            entry = rx_entry(outcome->change == RX_BEGIN ? outcome->condition : entry / 2,
                             plan->line_starts && text[match.end - 1] == '\n');
            mark = fused->mark_of[entry * plan->rule_count + match.rule];
        }
        if (mark == 0) {
            *size = at + 1;
            return at;
        }
        bool agreed = match.end >= place && fused->entry_after[block->marks[match.end]] == entry;
        /* Only a guess about a long shot can have left false marks before `place`. */
        if (match.end > place || fused->has_long_shots)
            memset(block->marks + at + 1, 0, match.end - at - 1);
        at = match.end;
        block->marks[at] = (uint8_t)mark;
        if (agreed)
            return at;
    }
}

static void clear_marks_from(rx_block *block, uint32_t place)
{
    memset(block->marks + place, 0, 64);
}

/* Turns the codes of the block's tokens into rules. Those that share one are listed in `places`,
 * which is free by now, and matched again. */
static void decode_rules(rx_block *block, const rx_plan *plan, const rx_run *run, uint32_t first)
{
    const rx_fused *fused = &plan->fused;
    uint32_t *rules = run->rules + first;
    uint32_t shared = 0;
    for (uint32_t i = 0, count = run->count - first; i < count; i++) {
        block->places[shared] = (uint16_t)i;
        shared += rules[i] == RX_SHARED_CODE;
        rules[i] = fused->rule_of[rules[i]];
    }
    for (uint32_t i = 0; i < shared; i++) {
        uint32_t token = first + block->places[i];
        uint32_t start = run->starts[token];
        uint32_t entry = fused->entry_after[block->marks[start - run->at]];
        run->rules[token] = rx_table_rule(&plan->table, entry, run->text, start, run->ends[token]);
    }
}

void rx_lanes_run(rx_run *run, rx_block *block, const rx_plan *plan, const rx_kernels *kernels,
                  uint32_t size)
{
    const rx_fused *fused = &plan->fused;
    const uint8_t *text = run->text + run->at;
    /* The kernel always reads a whole block, so a short one is marked in place. */
    bool is_short = run->limit - run->at < RX_BLOCK;
    if (is_short)
        memcpy(block->marks, text, size);
    rx_guess_starts(block, fused, is_short ? block->marks : text, fused->start[run->entry]);
    kernels->mark(block, fused, is_short ? block->marks : text);
    mend(block, fused, text, size);
    clear_marks_from(block, size);

    uint32_t repairs = kernels->patch(block, fused, size);
    uint32_t right_to = 0;
    for (uint32_t i = 0; i < repairs && block->places[i] < size; i++) {
        uint32_t place = block->places[i];
        if (place > right_to)
            right_to = repair(block, plan, text, sure_boundary(block, fused, text, place, right_to),
                              place, &size);
    }

    uint32_t last = sure_boundary(block, fused, text, size, right_to);
    clear_marks_from(block, last + 1);
    uint32_t first = run->count;
    kernels->extract(block, fused, last + 1, run);
    if (fused->shares_codes)
        decode_rules(block, plan, run, first);
    run->entry = fused->entry_after[block->marks[last]];
    run->from = run->at += last;
}
