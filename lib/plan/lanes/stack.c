#include "plan/lanes/stack.h"

#include "plan/lanes/chain.h"
#include "plan/lanes/marks.h"
#include "support/interner.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_STACK_MARKS = 48,
    FEWEST_CHANGES = 256, /* in the sample */
    MOST_COPIES = 3072,
    MOST_SEEN = 1 << 16,
    TELLING_COUNT = 16 /* a byte that would be expected so often, and is absent, is a sign */
};

void rx_reserve_stack_marks(rx_fused *fused, const rx_plan *plan, const rx_sample *sample)
{
    bool uses_stack = false;
    for (uint32_t i = 0; i < plan->outcome_count; i++)
        uses_stack |= rx_outcome_uses_stack(&plan->outcomes[i]);
    uint32_t changes = 0;
    for (rx_sampled_match match = {0};
         uses_stack && changes < FEWEST_CHANGES && rx_sample_next_match(sample, plan, &match);)
        changes += rx_outcome_uses_stack(rx_plan_outcome(plan, match.rule));
    if (changes == FEWEST_CHANGES)
        fused->first_patch += RX_MIN(MOST_STACK_MARKS, (256 - fused->first_patch) * 3 / 4);
}

/* A state of the plain automaton, with as much of the stack as it knows. */
typedef struct copy {
    rx_stack_top top;
    uint64_t state;
} copy;

typedef struct tally {
    copy copy;
    uint32_t visits;
} tally;

typedef struct builder {
    rx_fused *fused;
    const rx_plan *plan;
    const rx_fused_facts *facts;
    uint32_t condition_count;

    rx_interner seen; /* copies that know something */
    RX_ARRAY(tally) tallies;
    uint32_t *uses;     /* [condition * column count + column] */
    uint32_t *likelier; /* likewise: the condition in which a lane is rather taken to be */

    rx_interner kept; /* of state fused->state_count + id */
    uint32_t next_mark;
} builder;

static uint32_t first_move(const rx_fused *fused, uint32_t condition, uint32_t column)
{
    return fused->moves[(fused->start[rx_entry(condition, false)] >> 8) + column];
}

/* What happens as a copy goes over a column. */
typedef struct step {
    copy to;
    uint32_t mark;      /* the plain automaton's */
    uint32_t rule;      /* whose push or pop ends before the column, or 0 */
    uint32_t condition; /* in which that is taken to leave it */
    bool is_guess;      /* it pops past what the copy knows */
} step;

static step step_from(const builder *b, copy from, uint32_t column)
{
    const rx_fused *fused = b->fused;
    rx_fused_facts facts = b->facts[from.state];
    uint32_t move = fused->moves[from.state * fused->row_size + column];
    step s = {from, .mark = move & 0xFF};
    if (facts.stack_rule != 0 && s.mark >= fused->first_repair && s.mark < fused->first_stack) {
        s.rule = facts.stack_rule;
        s.condition = facts.condition;
        s.is_guess =
            !rx_stack_top_follow(&s.to.top, rx_plan_outcome(b->plan, s.rule), &s.condition);
        if (s.is_guess)
            s.condition = rx_entry_condition(fused->entry_after[s.mark]);
        move = first_move(fused, s.condition, column);
    }
    s.to.state = rx_fused_target(fused, move);
    return s;
}

/* ---- What the sample shows ---- */

static rx_stack_top without_bottom(rx_stack_top top)
{
    return top & ~((rx_stack_top)0xFF << (63 - __builtin_clzll(top)) / 8 * 8);
}

static bool note_visits(builder *b, copy c, uint32_t visits)
{
    uint32_t id = rx_interner_find(&b->seen, &c, sizeof c);
    if (id < b->tallies.count) {
        b->tallies.items[id].visits += visits;
        return true;
    }
    return b->tallies.count == MOST_SEEN || (rx_intern(&b->seen, &c, sizeof c) != RX_NO_ID &&
                                             RX_PUSH(&b->tallies, (tally){c, visits}));
}

static bool follow_excerpt(builder *b, rx_excerpt excerpt)
{
    const rx_fused *fused = b->fused;
    copy c = {excerpt.stack, rx_fused_target(fused, fused->start[excerpt.entry])};
    for (uint32_t i = 0; i < excerpt.size; i++) {
        uint32_t column = fused->column[excerpt.text[i]];
        step s = step_from(b, c, column);
        if (s.is_guess)
            break;
        bool has_moved = s.rule != 0 || s.to.state != c.state;
        c = s.to;
        b->uses[b->facts[c.state].condition * fused->column_count + column]++;
        if (has_moved && c.top != 0 && !note_visits(b, c, 1))
            return false;
    }
    return true;
}

/* A lane may know only the upper part of any top. */
static bool follow_sample(builder *b, const rx_sample *sample)
{
    bool fits = true;
    for (rx_excerpt excerpt = {0}; fits && rx_sample_next_excerpt(sample, &excerpt);)
        fits = follow_excerpt(b, excerpt);
    for (unsigned depth = sizeof(rx_stack_top); depth > 1; depth--) {
        for (size_t i = 0; fits && i < b->tallies.count; i++) {
            tally known = b->tallies.items[i];
            if (known.copy.top >> 8 * (depth - 1) != 0 && known.copy.top >> 8 * (depth - 1) <= 0xFF)
                fits = note_visits(b, (copy){without_bottom(known.copy.top), known.copy.state},
                                   known.visits);
        }
    }
    return fits;
}

static int busiest_first(const void *left, const void *right)
{
    const tally *a = left;
    const tally *b = right;
    if (a->visits != b->visits)
        return a->visits > b->visits ? -1 : 1;
    if (a->copy.top != b->copy.top)
        return a->copy.top < b->copy.top ? -1 : 1;
    return (a->copy.state > b->copy.state) - (a->copy.state < b->copy.state);
}

static bool choose_copies(builder *b)
{
    size_t room = RX_MIN(MOST_COPIES, RX_MOST_FUSED_STATES - b->fused->state_count);
    if (b->tallies.count > 0)
        qsort(b->tallies.items, b->tallies.count, sizeof(tally), busiest_first);
    for (size_t i = 0; i < RX_MIN(b->tallies.count, room); i++)
        if (rx_intern(&b->kept, &b->tallies.items[i].copy, sizeof(copy)) == RX_NO_ID)
            return false;
    return true;
}

static void find_likelier_conditions(builder *b)
{
    const uint32_t columns = b->fused->column_count;
    uint64_t of_column[256] = {0};
    uint32_t busiest[256] = {0};
    uint64_t total = 1;
    for (uint32_t i = 0; i < b->condition_count * columns; i++) {
        uint32_t column = i % columns;
        total += b->uses[i];
        of_column[column] += b->uses[i];
        if (b->uses[i] > b->uses[busiest[column] * columns + column])
            busiest[column] = i / columns;
    }
    for (uint32_t condition = 0; condition < b->condition_count; condition++) {
        const uint32_t *uses = b->uses + (size_t)condition * columns;
        uint64_t of_condition = 0;
        for (uint32_t column = 0; column < columns; column++)
            of_condition += uses[column];
        for (uint32_t column = 0; column < columns; column++) {
            bool is_sign =
                uses[column] == 0 && of_condition * of_column[column] / total >= TELLING_COUNT;
            b->likelier[condition * columns + column] = is_sign ? busiest[column] : condition;
        }
    }
}

/* ---- The new rows ---- */

/* The state that knows the most of what the copy does. */
static uint32_t number_of(const builder *b, copy c)
{
    for (; c.top != 0; c.top = without_bottom(c.top)) {
        uint32_t id = rx_interner_find(&b->kept, &c, sizeof c);
        if (id != RX_NO_ID)
            return b->fused->state_count + id;
    }
    return (uint32_t)c.state;
}

/* The mark for a token of the rule, which goes from one condition to another. It is a plain repair
 * if marks have run out. */
static uint32_t stack_mark(builder *b, uint32_t rule, uint32_t from, uint32_t to)
{
    rx_fused *fused = b->fused;
    uint32_t entry = rx_entry(to, false);
    bool pops = rx_plan_outcome(b->plan, rule)->change == RX_POP;
    rx_stack_change change = {fused->mark_of[entry * b->plan->rule_count + rule], pops,
                              (uint16_t)(pops ? to : from)};
    uint32_t mark = fused->first_stack;
    while (mark < b->next_mark && memcmp(&fused->changes[mark], &change, sizeof change) != 0)
        mark++;
    if (change.mark == 0 || mark == fused->first_patch)
        return rx_repair_mark(fused->first_repair, entry, b->plan->line_starts);
    b->next_mark = RX_MAX(b->next_mark, mark + 1);
    fused->changes[mark] = change;
    fused->entry_after[mark] = (uint16_t)entry;
    return mark;
}

static void fill_row(builder *b, uint32_t *row, copy from)
{
    const rx_fused *fused = b->fused;
    for (uint32_t column = 0; column < fused->column_count; column++) {
        step s = step_from(b, from, column);
        uint32_t condition = b->facts[s.to.state].condition;
        uint32_t likelier = b->likelier[condition * fused->column_count + column];
        if (likelier != condition) {
            s.to = (copy){0, rx_fused_target(fused, first_move(fused, likelier, column))};
            s.mark = rx_repair_mark(fused->first_ghost_repair, rx_entry(likelier, false),
                                    b->plan->line_starts);
        } else if (s.rule != 0) {
            s.mark = stack_mark(b, s.rule, b->facts[from.state].condition, s.condition);
        }
        row[column] = number_of(b, s.to) * fused->row_size << 8 | s.mark;
    }
}

/* The busiest copies go first, so that they get the marks. */
static bool fill_rows(builder *b, rx_arena *arena)
{
    rx_fused *fused = b->fused;
    size_t plain_count = fused->state_count;
    uint32_t *moves = RX_NEW(arena, uint32_t, (plain_count + b->kept.keys.count) * fused->row_size);
    if (!moves)
        return false;
    for (size_t i = 0; i < b->kept.keys.count; i++)
        fill_row(b, moves + (plain_count + i) * fused->row_size, b->tallies.items[i].copy);
    for (size_t state = 0; state < plain_count; state++)
        fill_row(b, moves + state * fused->row_size, (copy){0, state});
    /* A run that starts from an entry is in it, and its first mark must say so. */
    for (uint32_t entry = 0; entry < b->plan->dfa.entry_count; entry++) {
        size_t row = fused->start[entry] >> 8;
        memcpy(moves + row, fused->moves + row, fused->row_size * sizeof *moves);
    }
    fused->moves = moves;
    fused->state_count += (uint32_t)b->kept.keys.count;
    return true;
}

bool rx_fuse_stack(rx_fused *fused, const rx_plan *plan, const rx_fused_facts *facts,
                   const rx_sample *sample, rx_arena *arena)
{
    builder b = {fused, plan, facts, rx_entry_condition(plan->dfa.entry_count),
                 .next_mark = fused->first_stack};
    size_t pairs = (size_t)b.condition_count * fused->column_count;
    b.uses = calloc(pairs, sizeof *b.uses);
    b.likelier = calloc(pairs, sizeof *b.likelier);
    bool fits = b.uses && b.likelier && follow_sample(&b, sample) && choose_copies(&b);
    if (fits)
        find_likelier_conditions(&b);
    fits = fits && fill_rows(&b, arena);
    rx_interner_free(&b.seen);
    rx_interner_free(&b.kept);
    free(b.tallies.items);
    free(b.uses);
    free(b.likelier);
    return fits;
}
