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
 * one is then blind: should it die before it accepts again, the mark is a repair. */
#include "plan/plan.h"
#include "support/interner.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_AGE = RX_PATCH_BYTES - 1,
    MOST_STATES = 16384,
    PATCH_STATE_BUDGET = 1024 /* chains that look back, over and above those that must exist */
};

typedef struct attempt {
    uint32_t state; /* of the DFA */
    uint16_t condition;
    uint8_t mark; /* that ends the token before it */
    uint8_t age;  /* the bytes it has read */
} attempt;

/* The first attempt's mark and age are zero, since its start is already written. */
typedef struct chain {
    attempt attempts[MOST_AGE + 3];
    uint32_t count;
} chain;

typedef struct fuser {
    const rx_plan *plan;
    rx_fused *fused;
    uint8_t sample[256]; /* [column]: a byte of it */
    bool *loops;         /* [DFA state]: some byte leads back to it */
    rx_interner chains;  /* the fused states */
    rx_interner patches;
    uint32_t aged_count;
    RX_ARRAY(uint32_t)
    waiting[MOST_AGE + 1]; /* states without a row yet, by the age of the chain */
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
    return (chain){{{0}, attempt_after(f, mark)}, 2};
}

static uint32_t chain_age(const chain *c)
{
    return c->count > 1 ? c->attempts[1].age : 0;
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
        if (dfa->accept[a->state] != 0 || a->age == 1) {
            c->count = i + 1;
            return dfa->accept[a->state];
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
    memmove(c->attempts, c->attempts + dead, c->count * sizeof(attempt));
    c->attempts[0].mark = c->attempts[0].age = 0;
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
    if (c.count == 1 && rx_dfa_step(&f->plan->dfa, c.attempts[0].state, byte) == RX_DEAD) {
        uint32_t guess = rx_entry(c.attempts[0].condition, false);
        c = chain_after(f, f->fused->first_repair - 1 + rx_skip_mark(guess, f->plan->line_starts));
    }
    uint32_t rule = advance(f, &c, byte);
    if (rule == RX_NO_ID)
        return c;
    settle(&c, written);

    uint32_t mark = mark_for(f, rule, c.attempts[c.count - 1].condition, byte);
    /* Inside a string or a comment a failure would come too late for any patch. */
    bool long_shot = c.count > 1 && f->loops[c.attempts[0].state];
    if (mark == 0 || long_shot || chain_age(&c) > MOST_AGE) {
        c.count = 1;
        return c;
    }
    c.attempts[c.count++] = attempt_after(f, mark);
    simplify(f, &c);
    return c;
}

static uint32_t state_of(fuser *f, chain c)
{
    if (chain_age(&c) > 0 && f->aged_count >= PATCH_STATE_BUDGET &&
        rx_interner_find(&f->chains, c.attempts, c.count * sizeof(attempt)) == RX_NO_ID)
        c.count = 1;
    size_t known = f->chains.keys.count;
    uint32_t state = rx_intern(&f->chains, c.attempts, c.count * sizeof(attempt));
    if (state == known) {
        f->aged_count += chain_age(&c) > 0;
        if (!RX_PUSH(&f->waiting[chain_age(&c)], state))
            return RX_NO_ID;
    }
    return state;
}

/* The one mark that stands for all that a step wrote: RX_NO_ID without memory, and above 255 if
 * the patches have run out. */
static uint32_t mark_writing(fuser *f, const uint8_t written[RX_PATCH_BYTES])
{
    static const uint8_t nothing[MOST_AGE];
    if (memcmp(written, nothing, MOST_AGE) == 0)
        return written[MOST_AGE];
    uint32_t patch = rx_intern(&f->patches, written, RX_PATCH_BYTES);
    if (patch == RX_NO_ID)
        return RX_NO_ID;
    uint32_t mark = f->fused->first_patch + patch;
    if (mark < 256) {
        memcpy(f->fused->patches[mark], written, RX_PATCH_BYTES);
        f->fused->patches[mark][MOST_AGE] ^= (uint8_t)mark;
    }
    return mark;
}

static bool fill_row(fuser *f, uint32_t state)
{
    size_t row_size = 64 * (size_t)f->fused->scale;
    if (!RX_RESERVE(&f->moves, f->chains.keys.count * row_size))
        return false;
    uint32_t *row = f->moves.items + state * row_size;
    memset(row, 0, row_size * sizeof *row);

    rx_key key = f->chains.keys.items[state];
    chain from = {.count = key.size / sizeof(attempt)};
    memcpy(from.attempts, key.bytes, key.size);
    chain blind = {{from.attempts[0]}, 1};
    for (uint32_t column = 0; column < f->fused->column_count; column++) {
        uint8_t written[RX_PATCH_BYTES];
        chain to = step(f, &from, f->sample[column], written);
        uint32_t mark = mark_writing(f, written);
        if (mark > 255 && mark != RX_NO_ID) {
            to = step(f, &blind, f->sample[column], written);
            mark = written[MOST_AGE];
        }
        uint32_t next = state_of(f, to);
        if (mark == RX_NO_ID || next == RX_NO_ID)
            return false;
        row[column] = next << 8 | mark;
    }
    return true;
}

/* Young chains go first, so that the budget is spent on the shortest ways to back up. */
static bool fill_rows(fuser *f)
{
    size_t taken[MOST_AGE + 1] = {0};
    for (uint32_t age = 0; age <= MOST_AGE && f->chains.keys.count <= MOST_STATES;) {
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
    f->fused->scale = f->fused->column_count <= 64 ? 1 : f->fused->column_count <= 128 ? 2 : 4;
    for (unsigned byte = 0; byte < 256; byte++) {
        uint32_t column = newline_apart && byte == '\n' ? classes->count : classes->of[byte];
        f->sample[column] = (uint8_t)byte;
        f->fused->column[byte] = (uint8_t)(column * sizeof(uint32_t) / f->fused->scale);
    }
}

static bool explore(fuser *f)
{
    const rx_dfa *dfa = &f->plan->dfa;
    f->loops = calloc(dfa->state_count, sizeof *f->loops);
    if (!f->loops)
        return false;
    for (size_t state = 1; state < dfa->state_count; state++)
        for (uint32_t c = 0; c < dfa->classes.count; c++)
            f->loops[state] |= dfa->next[state * dfa->classes.count + c] == state;

    choose_columns(f);
    for (uint32_t entry = 0; entry < dfa->entry_count; entry++) {
        uint32_t state = state_of(f, chain_after(f, rx_skip_mark(entry, f->plan->line_starts)));
        if (state == RX_NO_ID)
            return false;
        f->fused->start[entry] = state << 8;
    }
    return fill_rows(f);
}

/* Rows start on cache lines, so that the columns in use take as few as they can. */
static bool keep_moves(fuser *f, rx_arena *arena)
{
    size_t size = f->chains.keys.count * 256 * f->fused->scale;
    char *room = rx_arena_alloc(arena, size + 64, 1);
    if (!room)
        return false;
    f->fused->moves = memcpy(room + (-(uintptr_t)room & 63), f->moves.items, size);
    f->fused->state_count = (uint32_t)f->chains.keys.count;
    return true;
}

relex_status rx_fuse(rx_fused *fused, const rx_plan *plan, rx_arena *arena)
{
    if (plan->dfa.state_count > MOST_STATES)
        return RELEX_OK;
    relex_status status = rx_marks_assign(fused, plan, arena);
    if (status != RELEX_OK || !fused->mark_of)
        return status;

    fuser f = {.plan = plan, .fused = fused};
    if (!explore(&f) || (f.chains.keys.count <= MOST_STATES && !keep_moves(&f, arena)))
        status = RELEX_ERROR_MEMORY;
    free(f.loops);
    free(f.moves.items);
    for (uint32_t age = 0; age <= MOST_AGE; age++)
        free(f.waiting[age].items);
    rx_interner_free(&f.chains);
    rx_interner_free(&f.patches);
    return status;
}
