/* Builds the fused automaton.
 *
 * A longest-match scanner that has passed an accepting state may yet fail, back up to it and start
 * another token there. Rather than back up, run that next attempt alongside the first, and the
 * one after it alongside both. A fused state is such a chain of attempts, oldest first:
 *
 *   - each attempt but the first began where the one before it last accepted;
 *   - when an attempt accepts, all younger ones are void, and a new one begins;
 *   - when the oldest dies, its token is certain, and the next takes its place.
 *
 * The token that becomes certain ended some bytes back, so its mark is written by a patch. A chain
 * that grows too old for a patch, or too costly in states, is cut down to its first attempt. That
 * one is then blind: should it die before it accepts again, the mark is a repair.
 *
 * A rule with fixed trailing context ends its token some bytes back. Mostly another rule accepted
 * there, so the next attempt is under way already, and only its mark has to change.
 *
 * An oldest attempt that becomes a long shot (long_shots.h) is taken to fail, and the marks go on
 * as if it had. Its state is carried along as a ghost. Should the ghost live to be no long shot,
 * the mark is a repair of a second kind, which must reach back to before the ghost began. */
#include "plan/fuse.h"

#include "plan/long_shots.h"
#include "plan/marks.h"
#include "support/interner.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_GHOSTS = 2,
    MOST_STATES = 16384,
    GHOST_STATE_BUDGET = 4096, /* each long shot may double the states that must exist */
    PATCH_STATE_BUDGET = 2048  /* chains that look back, over and above those that must exist */
};

typedef struct attempt {
    uint32_t state; /* of the DFA */
    uint16_t condition;
    uint8_t mark; /* that ends the token before it */
    uint8_t age;  /* the bytes it has read */
} attempt;

/* The first attempt's mark and age are zero, since its start is already written. */
typedef struct chain {
    uint16_t ghosts[MOST_GHOSTS]; /* long shots, each once, and then RX_DEAD */
    attempt attempts[RX_MOST_AGE + 3];
    uint32_t count;
} chain;

/* Of the bytes that tell it from other chains. */
static size_t key_size(const chain *c)
{
    return offsetof(chain, attempts) + c->count * sizeof(attempt);
}

typedef struct fuser {
    const rx_plan *plan;
    const rx_sample *sample; /* or NULL */
    rx_fused *fused;
    uint8_t byte_of[256];   /* [column]: one of its bytes */
    rx_prospect *prospects; /* [DFA state] */
    rx_interner chains;     /* the fused states */
    rx_interner patches;
    uint32_t aged_count, aged_budget;
    RX_ARRAY(uint32_t)
    waiting[RX_MOST_AGE + 1]; /* states without a row yet, by the age of the chain */
    RX_ARRAY(uint32_t) moves;
} fuser;

static attempt attempt_after(const fuser *f, uint32_t mark)
{
    uint32_t entry = f->fused->entry_after[mark];
    return (attempt){f->plan->dfa.start[entry], (uint16_t)(entry / 2), (uint8_t)mark, 0};
}

/* The chain between two tokens. */
static chain chain_after(const fuser *f, uint32_t mark)
{
    return (chain){{RX_DEAD}, {{0}, attempt_after(f, mark)}, 2};
}

static chain blinded(const chain *c)
{
    chain blind = *c;
    blind.count = 1;
    return blind;
}

static uint32_t chain_age(const chain *c)
{
    return c->count > 1 ? c->attempts[1].age : 0;
}

/* Lets the attempt after `a`, which has yet to read the byte, follow a token of `rule`. False
 * unless that rule gives back just what the attempt will then have read. */
static bool cut_back_to_next(const fuser *f, attempt *a, uint32_t rule)
{
    const rx_outcome *outcome = rx_plan_outcome(f->plan, rule);
    attempt *next = a + 1;
    if (outcome->cut != RX_CUT_DROP || outcome->cut_bytes != next->age + 1U)
        return false;
    uint32_t entry = f->fused->entry_after[next->mark];
    uint32_t condition = outcome->change == RX_BEGIN ? outcome->condition : a->condition;
    uint8_t mark = f->fused->mark_of[entry * f->plan->rule_count + rule];
    if (mark == 0 || rx_entry_condition(entry) != condition)
        return false;
    next->mark = mark;
    return true;
}

/* Moves the attempts over a byte as far as the first that accepts, and drops the rest. Returns its
 * rule. An attempt always accepts its first byte, if only by the default rule. */
static uint32_t advance(const fuser *f, chain *c, unsigned byte)
{
    const rx_dfa *dfa = &f->plan->dfa;
    for (uint32_t i = 0; i < c->count; i++) {
        attempt *a = &c->attempts[i];
        a->state = rx_dfa_step(dfa, a->state, byte);
        a->age += i > 0;
        uint32_t rule = dfa->accept[a->state];
        if (rule != 0 && i + 1 < c->count && cut_back_to_next(f, a, rule))
            continue;
        if (rule != 0 || a->age == 1) {
            c->count = i + 1;
            return rule;
        }
    }
    return RX_NO_ID;
}

/* Removes dead attempts from the front, writing the marks of their tokens. */
static void settle(chain *c, uint8_t written[RX_PATCH_BYTES])
{
    uint32_t dead = 0;
    while (dead + 1 < c->count && c->attempts[dead].state == RX_DEAD) {
        dead++;
        written[RX_PATCH_BYTES - c->attempts[dead].age] = c->attempts[dead].mark;
    }
    c->count -= dead;
    for (uint32_t i = 0; i < c->count; i++)
        c->attempts[i] = c->attempts[i + dead];
    c->attempts[0].mark = c->attempts[0].age = 0;
}

/* False if there is no room. */
static bool add_ghost(chain *c, uint32_t state)
{
    for (uint32_t i = 0; i < MOST_GHOSTS; i++) {
        if (c->ghosts[i] == state || c->ghosts[i] == RX_DEAD) {
            c->ghosts[i] = (uint16_t)state;
            return true;
        }
    }
    return false;
}

/* False if one of them lives on as no long shot. */
static bool advance_ghosts(const fuser *f, chain *c, unsigned byte)
{
    bool remain_ghosts = true;
    for (uint32_t i = 0; i < MOST_GHOSTS && c->ghosts[i] != RX_DEAD; i++) {
        uint32_t state = rx_dfa_step(&f->plan->dfa, c->ghosts[i], byte);
        remain_ghosts &= state == RX_DEAD || f->prospects[state].is_long_shot;
        c->ghosts[i] = (uint16_t)state;
    }
    if (c->ghosts[0] == RX_DEAD || c->ghosts[0] == c->ghosts[1]) {
        c->ghosts[0] = c->ghosts[1];
        c->ghosts[1] = RX_DEAD;
    }
    return remain_ghosts;
}

/* Each only when a later failure could not be patched, since giving up makes a success dear. */
static void give_up_long_shots(const fuser *f, chain *c, uint8_t written[RX_PATCH_BYTES])
{
    for (attempt *oldest = &c->attempts[0]; c->count > 1; settle(c, written)) {
        rx_prospect prospect = f->prospects[oldest->state];
        if (!prospect.is_long_shot || (!prospect.loops && chain_age(c) < RX_MOST_AGE) ||
            !add_ghost(c, oldest->state))
            return;
        oldest->state = RX_DEAD;
    }
}

/* The mark for a token of `rule` that ends with `byte`; 0 if it takes an exact rescan. */
static uint32_t mark_for(const fuser *f, uint32_t rule, uint32_t condition, unsigned byte)
{
    const rx_outcome *outcome = rx_plan_outcome(f->plan, rule);
    if (outcome->cut != RX_CUT_NONE)
        return 0;
    uint32_t entry = rx_entry(outcome->change == RX_BEGIN ? outcome->condition : condition,
                              f->plan->line_starts && byte == '\n');
    return f->fused->mark_of[entry * f->plan->rule_count + rule];
}

/* Makes chains that behave alike look alike. An attempt can never accept if no byte leads on from
 * it, or if an older one is in the same state. */
static void simplify(const fuser *f, chain *c)
{
    const rx_table *table = &f->plan->table;
    for (uint32_t i = 0; i + 1 < c->count; i++) {
        attempt *a = &c->attempts[i];
        bool futile = table->rows[a->state * table->row_size + RX_ROW_IS_LAST];
        for (uint32_t older = 0; older < i; older++)
            futile |= c->attempts[older].state == a->state;
        if (futile) {
            a->state = RX_DEAD;
            a->condition = 0;
        }
    }
}

/* The chain after one byte, and the marks that became certain. */
static chain step(const fuser *f, const chain *from, unsigned byte, uint8_t written[RX_PATCH_BYTES])
{
    chain c = *from;
    memset(written, 0, RX_PATCH_BYTES);
    if (!advance_ghosts(f, &c, byte) ||
        (c.count == 1 && rx_dfa_step(&f->plan->dfa, c.attempts[0].state, byte) == RX_DEAD)) {
        uint32_t guess = rx_entry(c.attempts[0].condition, false);
        uint32_t first =
            c.ghosts[0] != RX_DEAD ? f->fused->first_ghost_repair : f->fused->first_repair;
        c = chain_after(f, first - 1 + rx_skip_mark(guess, f->plan->line_starts));
    }
    uint32_t rule = advance(f, &c, byte);
    if (rule == RX_NO_ID)
        return c;
    settle(&c, written);
    give_up_long_shots(f, &c, written);

    uint32_t mark = mark_for(f, rule, c.attempts[c.count - 1].condition, byte);
    /* Inside a string or a comment a failure would come too late for any patch. */
    bool loops = c.count > 1 && f->prospects[c.attempts[0].state].loops;
    if (mark == 0 || loops || chain_age(&c) > RX_MOST_AGE) {
        c.count = 1;
        return c;
    }
    c.attempts[c.count++] = attempt_after(f, mark);
    simplify(f, &c);
    return c;
}

static uint32_t state_of(fuser *f, chain c)
{
    if (chain_age(&c) > 0 && f->aged_count >= f->aged_budget &&
        rx_interner_find(&f->chains, &c, key_size(&c)) == RX_NO_ID)
        c.count = 1;
    size_t known = f->chains.keys.count;
    uint32_t state = rx_intern(&f->chains, &c, key_size(&c));
    if (state == known) {
        f->aged_count += chain_age(&c) > 0;
        if (!RX_PUSH(&f->waiting[chain_age(&c)], state))
            return RX_NO_ID;
        /* Going on blind as well finds the young chains deep in a token before the budget ends. */
        if (chain_age(&c) > 0 && state_of(f, blinded(&c)) == RX_NO_ID)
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

/* A byte affects a short chain only through these states, so columns that agree on them share a
 * move. Long chains, and the newline, get a number that is theirs alone. */
static uint64_t effect_of(const fuser *f, const chain *c, uint32_t column)
{
    const rx_dfa *dfa = &f->plan->dfa;
    unsigned byte = f->byte_of[column];
    if (c->count < 2 || c->count > 3 || c->ghosts[1] != RX_DEAD || byte == '\n')
        return UINT64_MAX - column;
    uint64_t effect = rx_dfa_step(dfa, c->ghosts[0], byte);
    if (effect != RX_DEAD && !f->prospects[effect].is_long_shot)
        return UINT64_MAX - column;
    bool accepted = false;
    for (uint32_t i = 0; i < c->count; i++) {
        uint32_t state = accepted ? RX_DEAD : rx_dfa_step(dfa, c->attempts[i].state, byte);
        uint32_t rule = dfa->accept[state];
        accepted |= rule != 0 && rx_plan_outcome(f->plan, rule)->cut == RX_CUT_NONE;
        effect = effect * MOST_STATES + state;
    }
    return effect;
}

static chain chain_of(const fuser *f, uint32_t state)
{
    rx_key key = f->chains.keys.items[state];
    chain c = {.count = (key.size - offsetof(chain, attempts)) / sizeof(attempt)};
    memcpy(&c, key.bytes, key.size);
    return c;
}

/* RX_NO_ID without memory. Tells if the patches had run out, so that it had to go blind. */
static uint32_t find_move(fuser *f, const chain *from, uint32_t column, bool *went_blind)
{
    uint8_t written[RX_PATCH_BYTES];
    chain to = step(f, from, f->byte_of[column], written);
    uint32_t mark = mark_writing(f, written);
    *went_blind = mark > 255 && mark != RX_NO_ID;
    if (*went_blind) {
        chain blind = blinded(from);
        to = step(f, &blind, f->byte_of[column], written);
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

    chain from = chain_of(f, state);
    uint64_t effects[256];
    for (uint32_t column = 0; column < f->fused->column_count; column++) {
        effects[column] = effect_of(f, &from, column);
        uint32_t alike = 0;
        while (effects[alike] != effects[column])
            alike++;
        bool went_blind = false;
        row[column] = alike < column ? row[alike] : find_move(f, &from, column, &went_blind);
        if (row[column] == RX_NO_ID)
            return false;
        if (went_blind)
            effects[column] = UINT64_MAX - column; /* a repair starts a token on this very byte */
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
        for (uint32_t i = 0; ok && i < excerpt.size && f->chains.keys.count <= MOST_STATES; i++) {
            uint32_t column = fused->column[excerpt.text[i]];
            if (f->moves.items[row + column] == RX_NO_ID) {
                chain from = chain_of(f, row / fused->row_size);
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
    for (uint32_t age = 0; age <= RX_MOST_AGE && f->chains.keys.count <= MOST_STATES;) {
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
    f->prospects = calloc(dfa->state_count, sizeof *f->prospects);
    if (!f->prospects ||
        !rx_find_long_shots(f->plan, f->sample, GHOST_STATE_BUDGET / dfa->state_count, f->prospects,
                            f->fused->ends_long_shots))
        return false;

    choose_columns(f);
    for (uint32_t entry = 0; entry < dfa->entry_count; entry++) {
        uint32_t state = state_of(f, chain_after(f, rx_skip_mark(entry, f->plan->line_starts)));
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

relex_status rx_fuse(rx_fused *fused, const rx_plan *plan, const rx_sample *sample, rx_arena *arena)
{
    if (plan->dfa.state_count > MOST_STATES)
        return RELEX_OK;
    relex_status status = rx_marks_assign(fused, plan, arena);
    if (status != RELEX_OK || !fused->mark_of)
        return status;

    fused->is_tuned = sample != NULL;
    fuser f = {.plan = plan, .sample = sample, .fused = fused, .aged_budget = PATCH_STATE_BUDGET};
    if (!explore(&f) || (f.chains.keys.count <= MOST_STATES && !keep_moves(&f, arena)))
        status = RELEX_ERROR_MEMORY;
    free(f.prospects);
    free(f.moves.items);
    for (uint32_t age = 0; age <= RX_MOST_AGE; age++)
        free(f.waiting[age].items);
    rx_interner_free(&f.chains);
    rx_interner_free(&f.patches);
    return status;
}
