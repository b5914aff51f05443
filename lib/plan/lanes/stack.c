#include "plan/lanes/stack.h"

#include "plan/lanes/chain.h"
#include "plan/lanes/marks.h"
#include "support/interner.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_STACK_MARKS = 48,
    FEWEST_CHANGES = 256, /* in the sample */
    MOST_STACK_STATES = 3072,
    MOST_SEEN = 1 << 16,
    LEAST_EXPECTED_COUNT = 16 /* times that a byte is expected, for its absence to count */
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
typedef struct stack_state {
    rx_stack_top top;
    uint64_t state;
} stack_state;

typedef struct tally {
    stack_state key;
    uint32_t visits;
} tally;

typedef struct builder {
    rx_fused *fused;
    const rx_plan *plan;
    const rx_fused_state_info *info;
    uint32_t condition_count;

    rx_interner seen; /* the stack states whose top is not empty */
    RX_ARRAY(tally) tallies;
    uint32_t *uses;     /* [condition * column count + column] */
    uint32_t *likelier; /* likewise: the start condition that a lane moves to */

    rx_interner kept; /* of state fused->state_count + id */
    uint32_t next_mark;
} builder;

static uint32_t first_move(const rx_fused *fused, uint32_t condition, uint32_t column)
{
    return fused->moves[(fused->start[rx_entry(condition, false)] >> 8) + column];
}

/* A transition of a stack state on one column. */
typedef struct step {
    stack_state to;
    uint32_t mark;      /* the plain automaton's */
    uint32_t rule;      /* whose push or pop ends before the column, or 0 */
    uint32_t condition; /* the start condition that is predicted to follow */
    bool is_guess;      /* it pops more than the state knows of the stack */
} step;

static step step_from(const builder *b, stack_state from, uint32_t column)
{
    const rx_fused *fused = b->fused;
    rx_fused_state_info info = b->info[from.state];
    uint32_t move = fused->moves[from.state * fused->row_size + column];
    step s = {from, .mark = move & 0xFF};
    if (info.stack_rule != 0 && s.mark >= fused->first_repair && s.mark < fused->first_stack) {
        s.rule = info.stack_rule;
        s.condition = info.condition;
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

static bool note_visits(builder *b, stack_state c, uint32_t visits)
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
    stack_state c = {excerpt.stack, rx_fused_target(fused, fused->start[excerpt.entry])};
    for (uint32_t i = 0; i < excerpt.size; i++) {
        uint32_t column = fused->column[excerpt.text[i]];
        step s = step_from(b, c, column);
        if (s.is_guess)
            break;
        bool has_moved = s.rule != 0 || s.to.state != c.state;
        c = s.to;
        b->uses[b->info[c.state].condition * fused->column_count + column]++;
        if (has_moved && c.top != 0 && !note_visits(b, c, 1))
            return false;
    }
    return true;
}

/* Counts the visits to each stack state. A lane that started late knows only the upper part of the
 * stack, so each visit counts for the shorter tops too. */
static bool follow_sample(builder *b, const rx_sample *sample)
{
    bool fits = true;
    for (rx_excerpt excerpt = {0}; fits && rx_sample_next_excerpt(sample, &excerpt);)
        fits = follow_excerpt(b, excerpt);
    for (unsigned depth = sizeof(rx_stack_top); depth > 1; depth--) {
        for (size_t i = 0; fits && i < b->tallies.count; i++) {
            tally known = b->tallies.items[i];
            if (known.key.top >> 8 * (depth - 1) != 0 && known.key.top >> 8 * (depth - 1) <= 0xFF)
                fits = note_visits(b, (stack_state){without_bottom(known.key.top), known.key.state},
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
    if (a->key.top != b->key.top)
        return a->key.top < b->key.top ? -1 : 1;
    return (a->key.state > b->key.state) - (a->key.state < b->key.state);
}

static bool choose_states(builder *b)
{
    size_t room = RX_MIN(MOST_STACK_STATES, RX_MOST_FUSED_STATES - b->fused->state_count);
    if (b->tallies.count > 0)
        qsort(b->tallies.items, b->tallies.count, sizeof(tally), busiest_first);
    for (size_t i = 0; i < RX_MIN(b->tallies.count, room); i++)
        if (rx_intern(&b->kept, &b->tallies.items[i].key, sizeof(stack_state)) == RX_NO_ID)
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
            bool is_missing = uses[column] == 0 &&
                              of_condition * of_column[column] / total >= LEAST_EXPECTED_COUNT;
            b->likelier[condition * columns + column] = is_missing ? busiest[column] : condition;
        }
    }
}

/* ---- The new rows ---- */

/* The number of the kept state that has the longest part of this top. */
static uint32_t number_of(const builder *b, stack_state c)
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

static void fill_row(builder *b, uint32_t *row, stack_state from)
{
    const rx_fused *fused = b->fused;
    for (uint32_t column = 0; column < fused->column_count; column++) {
        step s = step_from(b, from, column);
        uint32_t condition = b->info[s.to.state].condition;
        uint32_t likelier = b->likelier[condition * fused->column_count + column];
        if (likelier != condition) {
            s.to = (stack_state){0, rx_fused_target(fused, first_move(fused, likelier, column))};
            s.mark = rx_repair_mark(fused->first_far_repair, rx_entry(likelier, false),
                                    b->plan->line_starts);
        } else if (s.rule != 0) {
            s.mark = stack_mark(b, s.rule, b->info[from.state].condition, s.condition);
        }
        row[column] = number_of(b, s.to) * fused->row_size << 8 | s.mark;
    }
}

/* The busiest stack states are filled first, so that they get the stack marks. */
static bool fill_rows(builder *b, rx_arena *arena)
{
    rx_fused *fused = b->fused;
    size_t plain_count = fused->state_count;
    uint32_t *moves = RX_NEW(arena, uint32_t, (plain_count + b->kept.keys.count) * fused->row_size);
    if (!moves)
        return false;
    for (size_t i = 0; i < b->kept.keys.count; i++)
        fill_row(b, moves + (plain_count + i) * fused->row_size, b->tallies.items[i].key);
    for (size_t state = 0; state < plain_count; state++)
        fill_row(b, moves + state * fused->row_size, (stack_state){0, state});
    /* The rows of the start states stay as they were: a run that starts at an entry is known to be
     * in its start condition, and its first mark must say so. */
    for (uint32_t entry = 0; entry < b->plan->dfa.entry_count; entry++) {
        size_t row = fused->start[entry] >> 8;
        memcpy(moves + row, fused->moves + row, fused->row_size * sizeof *moves);
    }
    fused->moves = moves;
    fused->state_count += (uint32_t)b->kept.keys.count;
    return true;
}

bool rx_fuse_stack(rx_fused *fused, const rx_plan *plan, const rx_fused_state_info *info,
                   const rx_sample *sample, rx_arena *arena)
{
    builder b = {fused, plan, info, rx_entry_condition(plan->dfa.entry_count),
                 .next_mark = fused->first_stack};
    size_t pairs = (size_t)b.condition_count * fused->column_count;
    b.uses = calloc(pairs, sizeof *b.uses);
    b.likelier = calloc(pairs, sizeof *b.likelier);
    bool fits = b.uses && b.likelier && follow_sample(&b, sample) && choose_states(&b);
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
