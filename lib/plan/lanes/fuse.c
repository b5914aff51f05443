/* Finds the chains (chain.h) that a spec can reach, and gives each a row of the table. Chains that
 * may back up are made only as far as the budgets of states and of patches go; the rest of the
 * back-ups become repairs. */
#include "plan/lanes/fuse.h"

#include "plan/lanes/chain.h"
#include "plan/lanes/marks.h"
#include "plan/lanes/stack.h"
#include "support/interner.h"

#include <stdlib.h>
#include <string.h>

/* The states for chains that may back up, over and above those that the automaton must have. */
enum { PATCH_STATE_BUDGET = 2048 };

/* How many of a chain's bytes identify it. */
static size_t key_size(const rx_chain *c)
{
    return offsetof(rx_chain, attempts) + c->count * sizeof(rx_attempt);
}

typedef struct fuser {
    const rx_plan *plan;
    const rx_sample *sample; /* or NULL */
    rx_fused *fused;
    uint8_t byte_of[256]; /* [column]: one of its bytes */
    rx_chainer chainer;
    rx_arena scratch;
    rx_interner chains; /* the fused states */
    rx_interner patches;
    uint32_t aged_count, aged_budget;
    RX_ARRAY(uint32_t) waiting[RX_MOST_AGE + 1]; /* states without a row yet, by age */
    RX_ARRAY(uint32_t) moves;
} fuser;

static uint32_t state_of(fuser *f, rx_chain c)
{
    if (rx_chain_age(&c) > 0 && f->aged_count >= f->aged_budget &&
        rx_interner_find(&f->chains, &c, key_size(&c)) == RX_NO_ID)
        c.count = 1;
    size_t known = f->chains.keys.count;
    uint32_t state = rx_intern(&f->chains, &c, key_size(&c));
    if (state == known) {
        f->aged_count += rx_chain_age(&c) > 0;
        if (!RX_PUSH(&f->waiting[rx_chain_age(&c)], state))
            return RX_NO_ID;
        /* Exploring the first attempt alone as well finds the short back-ups deep inside a token
         * before the budget is spent. */
        if (rx_chain_age(&c) > 0 && state_of(f, rx_chain_first_only(&c)) == RX_NO_ID)
            return RX_NO_ID;
    }
    return state;
}

/* The one mark that stands for all that a step wrote: RX_NO_ID without memory, and above 255 if
 * the patches have run out. */
static uint32_t mark_writing(fuser *f, const uint8_t written[RX_PATCH_BYTES])
{
    static const uint8_t nothing[RX_MOST_AGE];
    if (memcmp(written, nothing, RX_MOST_AGE) == 0)
        return written[RX_MOST_AGE];
    uint32_t patch = rx_intern(&f->patches, written, RX_PATCH_BYTES);
    if (patch == RX_NO_ID)
        return RX_NO_ID;
    uint32_t mark = f->fused->first_patch + patch;
    if (mark < 256) {
        memcpy(f->fused->patches[mark], written, RX_PATCH_BYTES);
        f->fused->patches[mark][RX_MOST_AGE] ^= (uint8_t)mark;
    }
    return mark;
}

static rx_chain chain_of(const fuser *f, uint32_t state)
{
    rx_key key = f->chains.keys.items[state];
    rx_chain c = {.count = (key.size - offsetof(rx_chain, attempts)) / sizeof(rx_attempt)};
    memcpy(&c, key.bytes, key.size);
    return c;
}

/* The move on a column, or RX_NO_ID without memory. If the patches have run out, it is that of the
 * first attempt alone, and `lacked_patch` says so. */
static uint32_t find_move(fuser *f, const rx_chain *from, uint32_t column, bool *lacked_patch)
{
    uint8_t written[RX_PATCH_BYTES];
    rx_chain to = rx_chain_step(&f->chainer, from, f->byte_of[column], written);
    uint32_t mark = mark_writing(f, written);
    *lacked_patch = mark > 255 && mark != RX_NO_ID;
    if (*lacked_patch) {
        rx_chain alone = rx_chain_first_only(from);
        to = rx_chain_step(&f->chainer, &alone, f->byte_of[column], written);
        mark = written[RX_MOST_AGE];
    }
    uint32_t next = state_of(f, to);
    return mark == RX_NO_ID || next == RX_NO_ID ? RX_NO_ID : next * f->fused->row_size << 8 | mark;
}

/* Gives each state a row, in which no move is known. */
static bool add_rows(fuser *f)
{
    size_t count = f->chains.keys.count * f->fused->row_size;
    if (!RX_RESERVE(&f->moves, count))
        return false;
    for (; f->moves.count < count; f->moves.count++)
        f->moves.items[f->moves.count] = RX_NO_ID;
    return true;
}

static bool fill_row(fuser *f, uint32_t state)
{
    if (!add_rows(f))
        return false;
    uint32_t *row = f->moves.items + (size_t)state * f->fused->row_size;
    row[f->fused->row_size - 1] = 0; /* padding, unless a column takes it */

    rx_chain from = chain_of(f, state);
    uint64_t effects[256];
    for (uint32_t column = 0; column < f->fused->column_count; column++) {
        effects[column] = rx_chain_effect(&f->chainer, &from, f->byte_of[column]);
        uint32_t alike = 0;
        while (effects[alike] != effects[column])
            alike++;
        bool lacked_patch = false;
        row[column] = alike < column ? row[alike] : find_move(f, &from, column, &lacked_patch);
        if (row[column] == RX_NO_ID)
            return false;
        if (lacked_patch)
            effects[column] = UINT64_MAX - f->byte_of[column]; /* this move is for this byte only */
    }
    return true;
}

/* Makes the states and patches that the sample needs, out of a budget of their own. */
static bool follow_sample(fuser *f)
{
    const rx_fused *fused = f->fused;
    bool ok = add_rows(f);
    for (rx_excerpt excerpt = {0}; ok && rx_sample_next_excerpt(f->sample, &excerpt);) {
        uint32_t row = fused->start[excerpt.entry] >> 8;
        for (uint32_t i = 0; ok && i < excerpt.size && f->chains.keys.count <= RX_MOST_FUSED_STATES;
             i++) {
            uint32_t column = fused->column[excerpt.text[i]];
            if (f->moves.items[row + column] == RX_NO_ID) {
                rx_chain from = chain_of(f, row / fused->row_size);
                uint32_t move = find_move(f, &from, column, &(bool){false});
                ok = move != RX_NO_ID && add_rows(f);
                f->moves.items[row + column] = move;
            }
            row = f->moves.items[row + column] >> 8;
        }
    }
    f->aged_budget += f->aged_count;
    return ok;
}

/* Young chains go first, so that the budget is spent on the shortest ways to back up. */
static bool fill_rows(fuser *f)
{
    size_t taken[RX_MOST_AGE + 1] = {0};
    for (uint32_t age = 0; age <= RX_MOST_AGE && f->chains.keys.count <= RX_MOST_FUSED_STATES;) {
        if (taken[age] == f->waiting[age].count) {
            age++;
            continue;
        }
        if (!fill_row(f, f->waiting[age].items[taken[age]++]))
            return false;
        age = 0;
    }
    return true;
}

/* The DFA's classes, with the newline apart if it decides the next entry. */
static void choose_columns(fuser *f)
{
    const rx_classes *classes = &f->plan->dfa.classes;
    bool newline_apart = f->plan->line_starts && classes->count < 256;
    f->fused->column_count = classes->count + newline_apart;
    f->fused->row_size = f->fused->column_count | 1;
    for (unsigned byte = 0; byte < 256; byte++) {
        uint32_t column = newline_apart && byte == '\n' ? classes->count : classes->of[byte];
        f->byte_of[column] = (uint8_t)byte;
        f->fused->column[byte] = (uint8_t)column;
    }
}

static bool explore(fuser *f)
{
    const rx_dfa *dfa = &f->plan->dfa;
    if (!rx_chainer_prepare(&f->chainer, f->fused, f->plan, f->sample, &f->scratch))
        return false;
    choose_columns(f);
    for (uint32_t entry = 0; entry < dfa->entry_count; entry++) {
        uint32_t state =
            state_of(f, rx_chain_after(&f->chainer, rx_skip_mark(entry, f->plan->line_starts)));
        if (state == RX_NO_ID)
            return false;
        f->fused->start[entry] = state * f->fused->row_size << 8;
    }
    return (!f->sample || follow_sample(f)) && fill_rows(f);
}

static bool keep_moves(fuser *f, rx_arena *arena)
{
    size_t size = f->chains.keys.count * f->fused->row_size * sizeof(uint32_t);
    f->fused->mark_count = (uint32_t)RX_MIN(f->fused->first_patch + f->patches.keys.count, 256);
    f->fused->moves = rx_arena_copy(arena, f->moves.items, size);
    if (f->fused->moves)
        f->fused->state_count = (uint32_t)f->chains.keys.count;
    return f->fused->moves != NULL;
}

static rx_fused_state_info info_of(const fuser *f, uint32_t state)
{
    rx_chain c = chain_of(f, state);
    uint32_t rule = f->plan->dfa.accept[c.attempts[0].state];
    const rx_outcome *outcome = rx_plan_outcome(f->plan, rule);
    bool is_certain = c.count == 1 && c.pending[0] == RX_DEAD && outcome->cut == RX_CUT_NONE;
    const rx_attempt *alive = c.attempts;
    while (alive->state == RX_DEAD && alive + 1 < c.attempts + c.count)
        alive++;
    return (rx_fused_state_info){alive->condition,
                                 is_certain && rx_outcome_uses_stack(outcome) ? rule : 0};
}

static bool add_stack(fuser *f, rx_arena *arena)
{
    rx_fused_state_info *info = RX_NEW(&f->scratch, rx_fused_state_info, f->fused->state_count);
    for (uint32_t state = 0; info && state < f->fused->state_count; state++)
        info[state] = info_of(f, state);
    return info && rx_fuse_stack(f->fused, f->plan, info, f->sample, arena);
}

relex_status rx_fuse(rx_fused *fused, const rx_plan *plan, const rx_sample *sample, rx_arena *arena)
{
    if (plan->dfa.state_count > RX_MOST_FUSED_STATES)
        return RELEX_OK;
    relex_status status = rx_marks_assign(fused, plan, arena);
    if (status != RELEX_OK || !fused->mark_of)
        return status;

    fused->is_tuned = sample != NULL;
    if (sample)
        rx_reserve_stack_marks(fused, plan, sample);
    fuser f = {.plan = plan, .sample = sample, .fused = fused, .aged_budget = PATCH_STATE_BUDGET};
    if (!explore(&f) || (f.chains.keys.count <= RX_MOST_FUSED_STATES && !keep_moves(&f, arena)) ||
        (fused->state_count > 0 && fused->first_stack < fused->first_patch &&
         !add_stack(&f, arena)))
        status = RELEX_ERROR_MEMORY;
    rx_arena_free(&f.scratch);
    free(f.moves.items);
    for (uint32_t age = 0; age <= RX_MOST_AGE; age++)
        free(f.waiting[age].items);
    rx_interner_free(&f.chains);
    rx_interner_free(&f.patches);
    return status;
}
