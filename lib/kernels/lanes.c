/* A block goes through five steps. The kernel does the three that touch every byte.
 *
 *   mark     Each lane writes the marks of its slice, from a guess at its first state.
 *   resync   Where a guess was wrong, the previous lane's run is carried on until the two agree.
 *            The marks are now those of one unbroken run of the fused automaton.
 *   patch    Short back-ups are written in.
 *   repair   At each repair mark the plain DFA rescans from the last boundary that is certain. It
 *            stops when a token ends where the marks also have a boundary, with the same next
 *            entry. Scanning is deterministic, so the marks are right from there to the next
 *            repair. A stack mark needs this only if the real stack contradicts it.
 *   extract  The marks become columns of tokens.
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
        memset(block, 0, sizeof *block);
    return block;
}

/* Two runs that start a token at the same byte and entry, with no pending look-ahead, make the same
 * marks from there on. Only their predictions of pops may differ, and those are checked. */
static bool runs_meet(const rx_fused *fused, uint8_t mark, uint8_t other, uint8_t byte)
{
    return fused->entry_after[mark] == fused->entry_after[other] &&
           fused->entry_after[mark] != RX_NO_ENTRY && fused->ends_lookahead[byte];
}

/* What it took to resynchronise a block. */
typedef struct resync_stats {
    uint32_t steps; /* without those that stayed in a state */
    uint32_t longest_stay, stay;
} resync_stats;

static void resync_lane(rx_block *block, const rx_fused *fused, const uint8_t *text, uint32_t lane,
                        uint32_t end, resync_stats *so_far)
{
    uint32_t true_move = block->last_move[lane - 1];
    resync_stats now = *so_far;
    bool met = false;
    for (uint32_t at = lane * RX_SLICE; at < end && !met; at++, now.steps++) {
        /* Guesses go wrong inside strings and comments, where a step need not wait for the last. */
        uint32_t stay = true_move & ~0xFFU;
        uint32_t from = at;
        while ((true_move = rx_fused_step(fused, stay, text[at])) == stay && at + 1 < end)
            block->marks[at++] = 0;
        now.stay = at - from > now.longest_stay ? stay : now.stay;
        now.longest_stay = RX_MAX(now.longest_stay, at - from);
        met = runs_meet(fused, (uint8_t)true_move, block->marks[at], text[at]);
        block->marks[at] = (uint8_t)true_move;
    }
    if (!met)
        block->last_move[lane] = true_move;
    *so_far = now;
}

static void resync(rx_block *block, const rx_fused *fused, const uint8_t *text, uint32_t size)
{
    resync_stats so_far = {0};
    for (uint32_t lane = 1; lane * RX_SLICE < size; lane++)
        if (block->last_move[lane - 1] >> 8 != block->first_move[lane] >> 8)
            resync_lane(block, fused, text, lane, RX_MIN(size, (lane + 1) * RX_SLICE), &so_far);
    if (so_far.longest_stay > 0)
        rx_guess_note_resync(block, fused, text, so_far.steps, so_far.stay);
}

/* A block with its marks, as the repairs work on it. */
typedef struct marked {
    rx_run *run; /* its stack is that at `right_to` */
    uint8_t *marks;
    const uint8_t *text;
    const rx_plan *plan;
    const rx_fused *fused;
    uint32_t size;
    uint32_t right_to; /* a boundary up to which the marks are exact */
    int64_t rereading; /* how many more bytes may be read twice; this keeps the time linear */
} marked;

static uint32_t boundary_before(const marked *m, uint32_t place)
{
    uint32_t at = place - 1;
    while (m->marks[at] == 0)
        at--;
    return at;
}

/* The last boundary before `place` that no pending look-ahead can undo. */
static uint32_t sure_boundary(const marked *m, uint32_t place)
{
    uint32_t at = place;
    while (at > m->right_to && !m->fused->ends_lookahead[m->text[at - 1]])
        at--;
    return boundary_before(m, RX_MIN(at + 1, place));
}

/* Finds the exact token at `at`, and returns the mark that ends it, or 0 if it is too hard. */
static uint32_t rescan(marked *m, uint32_t at, uint32_t *end)
{
    const rx_plan *plan = m->plan;
    uint32_t entry = m->fused->entry_after[m->marks[at]];
    rx_match match = rx_table_match(&plan->table, entry, m->text, at, m->size);
    const rx_outcome *outcome = rx_plan_outcome(plan, match.rule);
    if (!rx_cut_match(&match, outcome, at, m->size) || match.end >= m->size)
        return 0;
    if (rx_rereads_much(match) && (m->rereading -= match.reach - match.end) < 0)
        return 0;
    uint32_t depth = m->run->depth;
    uint32_t condition = rx_entry_condition(entry);
    if (outcome->change != RX_STAY && !rx_change_condition(m->run, outcome, &condition))
        return 0;
    entry = rx_entry(condition, plan->line_starts && m->text[match.end - 1] == '\n');
    uint32_t mark = m->fused->mark_of[entry * plan->rule_count + match.rule];
    if (mark == 0)
        m->run->depth = depth;
    *end = match.end;
    return mark;
}

/* Rescans past the repair mark at `place`, until the marks are right again. A token too hard for a
 * kernel ends the block instead. */
static void repair(marked *m, uint32_t place)
{
    const rx_fused *fused = m->fused;
    bool is_far = m->marks[place] >= fused->first_far_repair;
    uint32_t at = is_far ? sure_boundary(m, place) : boundary_before(m, place);
    for (bool agreed = false; !agreed;) {
        uint32_t end;
        uint32_t mark = rescan(m, at, &end);
        if (mark == 0) {
            m->size = at + 1;
            break;
        }
        agreed = end >= place && fused->entry_after[m->marks[end]] == fused->entry_after[mark];
        if (end > place || is_far)
            memset(m->marks + at + 1, 0, end - at - 1);
        m->marks[end] = (uint8_t)mark;
        at = end;
    }
    m->right_to = at;
}

/* Makes the pushes and pops of the listed stack marks, for as long as they were predicted rightly,
 * and returns the first place that it leaves. Whether the next is a push or a pop is unpredictable,
 * so there is no branch on that. */
static const uint16_t *follow_stack(marked *m, const uint16_t *first, const uint16_t *end)
{
    const rx_stack_change *changes = m->fused->changes;
    uint8_t *marks = m->marks;
    uint32_t *stack = m->run->stack;
    uint32_t depth = m->run->depth;
    const uint32_t most_depth = m->run->most_depth;
    const uint8_t *text = m->plan->line_starts ? m->text : NULL; /* no stack mark starts a line */
    const uint16_t *place = first;
    for (; place < end; place++) {
        rx_stack_change change = changes[marks[*place]];
        uint32_t slot = depth - change.pops;
        if (change.mark == 0 || slot >= most_depth ||
            ((stack[slot] ^ change.condition) & -(uint32_t)change.pops) != 0 ||
            (text && text[*place - 1] == '\n'))
            break;
        stack[slot] = change.condition;
        depth = slot + 1 - change.pops;
        marks[*place] = change.mark;
    }
    m->run->depth = depth;
    m->right_to = place > first ? place[-1] : m->right_to;
    return place;
}

/* Returns how many repairs it took. */
static uint32_t repair_all(marked *m, const uint16_t *place, const uint16_t *end)
{
    uint32_t repairs = 0;
    for (; place < end && *place < m->size; place++) {
        if (*place <= m->right_to)
            continue;
        if (m->marks[*place] >= m->fused->first_stack &&
            (place = follow_stack(m, place, end)) == end)
            break;
        repair(m, *place);
        repairs++;
    }
    return repairs;
}

static void clear_marks_from(rx_block *block, uint32_t place)
{
    memset(block->marks + place, 0, 64);
}

/* Turns the codes of the block's tokens into rules. Those that share one are listed in `places`,
 * which is free by now, and matched again. */
static void decode_rules(rx_block *block, const rx_plan *plan, const rx_fused *fused,
                         const rx_run *run, uint32_t first)
{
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

uint32_t rx_lanes_run(rx_run *run, rx_block *block, const rx_plan *plan, const rx_native *code,
                      uint32_t size)
{
    const rx_kernels *kernels = &code->kernels;
    const rx_fused *fused = rx_fused_of(code, plan);
    const uint8_t *text = run->text + run->at;
    /* The kernel always reads a whole block, so a short one is marked in place. */
    bool is_short = run->limit - run->at < RX_BLOCK;
    if (is_short)
        memcpy(block->marks, text, size);
    rx_guess_starts(block, fused, is_short ? block->marks : text, fused->start[run->entry]);
    kernels->mark(block, fused, is_short ? block->marks : text);
    resync(block, fused, text, size);
    clear_marks_from(block, size);

    uint32_t listed = kernels->patch(block, fused, size);
    marked m = {run, block->marks, text, plan, fused, size, .rereading = size};
    uint32_t repairs = repair_all(&m, block->places, block->places + listed);

    uint32_t last = sure_boundary(&m, m.size);
    clear_marks_from(block, last + 1);
    uint32_t first = run->count;
    kernels->extract(block, fused, last + 1, run);
    if (fused->shares_codes)
        decode_rules(block, plan, fused, run, first);
    run->entry = fused->entry_after[block->marks[last]];
    run->from = run->at += last;
    return repairs;
}
