#include "plan/line_table.h"

#include <stdlib.h>
#include <string.h>

/* A verdict is named by `2 * rule + leaves_newline`. Rule 0 never has one. */
enum { HARD = 0, OPEN = INT32_MAX };

enum { GROUP_OF_OTHERS = 256 };

typedef struct builder {
    const rx_plan *plan;
    const rx_dfa *dfa;
    bool lone_newlines; /* a newline that a token left is a plain token itself */
    bool in_lines[256]; /* [class]: it holds some byte other than the newline */

    uint32_t *reached; /* the DFA's states that a line's body can reach, the dead one aside */
    uint32_t reached_count;
    uint32_t *settled; /* [state]: the verdict on every line that gets there, or OPEN */
    uint32_t *number_of_state, *number_of_verdict;
    uint32_t state_count;
} builder;

static bool is_last(const builder *b, uint32_t state)
{
    const rx_table *table = &b->plan->table;
    return table->rows[(size_t)state * table->row_size + RX_ROW_IS_LAST];
}

/* Whether a token that has reached this state ends there, unless white space follows. */
static bool is_last_before_text(const builder *b, uint32_t state)
{
    if (is_last(b, state))
        return true;
    for (unsigned byte = RX_LEAST_TEXT; byte < 256; byte++)
        if (rx_dfa_step(b->dfa, state, (uint8_t)byte) != RX_DEAD)
            return false;
    return true;
}

static bool delivers(const builder *b, uint32_t state)
{
    uint32_t rule = b->dfa->accept[state];
    return rule != 0 && rx_plan_outcome(b->plan, rule)->deliver;
}

/* A rule is plain if it changes no start condition, and gives back exactly so many bytes. */
static bool is_plain(const builder *b, uint32_t rule, uint32_t given_back)
{
    const rx_outcome *outcome = rx_plan_outcome(b->plan, rule);
    bool cut_fits = outcome->cut == RX_CUT_NONE || outcome->cut == RX_CUT_DROP;
    return rule != 0 && !outcome->needs_exact && !outcome->joins && outcome->change == RX_STAY &&
           cut_fits && outcome->cut_bytes == given_back;
}

static void find_newline_rule(builder *b, rx_lines *lines)
{
    uint32_t after = rx_dfa_step(b->dfa, b->dfa->start[rx_entry(0, false)], '\n');
    lines->newline_rule = b->dfa->accept[after];
    lines->delivers_newlines = delivers(b, after);
    b->lone_newlines = is_plain(b, lines->newline_rule, 0) && is_last(b, after);
}

/* The verdict on a line that has reached this state just before its newline. An empty line never
 * leaves its newline over: a rule for a lone newline matches at the start of a line too, and a `$`
 * rule that can match the empty text is not plain. */
static uint32_t verdict_at(const builder *b, uint32_t state)
{
    uint32_t after = rx_dfa_step(b->dfa, state, '\n');
    if (after != RX_DEAD && !is_last_before_text(b, after))
        return HARD;
    uint32_t rule = b->dfa->accept[after != RX_DEAD ? after : state];
    if (after != RX_DEAD && is_plain(b, rule, 0))
        return 2 * rule;
    return b->lone_newlines && is_plain(b, rule, after != RX_DEAD) ? 2 * rule + 1 : HARD;
}

rx_line_verdict rx_line_verdict_at(const rx_plan *plan, uint32_t state)
{
    builder b = {.plan = plan, .dfa = &plan->dfa};
    find_newline_rule(&b, &(rx_lines){0});
    uint32_t verdict = verdict_at(&b, state);
    uint32_t after = rx_dfa_step(&plan->dfa, state, '\n');
    return (rx_line_verdict){verdict / 2, rx_plan_outcome(plan, verdict / 2)->deliver, verdict % 2,
                             after != RX_DEAD && !is_last(&b, after)};
}

uint32_t rx_message_verdict_at(const rx_plan *plan, uint32_t state)
{
    uint32_t rule = plan->dfa.accept[state];
    return is_plain(&(builder){.plan = plan}, rule, 0) ? rule : 0;
}

uint32_t rx_newline_rule(const rx_plan *plan)
{
    rx_lines lines = {0};
    find_newline_rule(&(builder){.plan = plan, .dfa = &plan->dfa}, &lines);
    return lines.newline_rule;
}

/* Whether some byte of a line leads to another verdict, or to a state that is open. */
static bool leads_elsewhere(const builder *b, uint32_t state)
{
    for (uint32_t i = 0; i < b->dfa->classes.count; i++) {
        uint32_t next = rx_dfa_row(b->dfa, state)[i];
        if (b->in_lines[i] && b->settled[next] != b->settled[state])
            return true;
    }
    return false;
}

/* Finds the states whose verdict the rest of the line cannot change. */
static void find_settled(builder *b)
{
    b->settled[RX_DEAD] = HARD;
    for (uint32_t i = 0; i < b->reached_count; i++)
        b->settled[b->reached[i]] = verdict_at(b, b->reached[i]);
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = b->reached_count; i-- > 0;) {
            uint32_t state = b->reached[i];
            if (b->settled[state] != OPEN && leads_elsewhere(b, state)) {
                b->settled[state] = OPEN;
                changed = true;
            }
        }
    }
}

static bool keeps_to_lines(const builder *b, uint32_t state)
{
    for (uint32_t i = 0; delivers(b, state) && i < b->dfa->classes.count; i++)
        if (b->in_lines[i] && rx_dfa_row(b->dfa, state)[i] == RX_DEAD)
            return false;
    uint32_t after = rx_dfa_step(b->dfa, state, '\n');
    return !delivers(b, after) || is_last_before_text(b, after);
}

/* Lists the states depth first, so that those of one rule lie together. Until they have
 * numbers, number_of_state says which have been met. The stack grows down from the list's end. */
static bool explore(builder *b, uint32_t start, bool forced, bool *suits)
{
    uint32_t *bottom = b->reached + b->dfa->state_count;
    uint32_t *top = bottom;
    b->number_of_state[RX_DEAD] = b->number_of_state[start] = true;
    for (*--top = start; top < bottom;) {
        uint32_t state = b->reached[b->reached_count++] = *top++;
        *suits &= keeps_to_lines(b, state);
        if (!forced && !*suits)
            return false;
        for (uint32_t i = 0; i < b->dfa->classes.count; i++) {
            uint32_t next = rx_dfa_row(b->dfa, state)[i];
            if (b->in_lines[i] && !b->number_of_state[next]) {
                b->number_of_state[next] = true;
                *--top = next;
            }
        }
    }
    return true;
}

/* The one class on which the state does not go where a NUL would take it, if there is just one. */
static uint32_t group_of(const builder *b, uint32_t state)
{
    const uint32_t *row = rx_dfa_row(b->dfa, state);
    uint32_t usual = row[b->dfa->classes.of[0]];
    uint32_t group = GROUP_OF_OTHERS;
    for (uint32_t i = 0; i < b->dfa->classes.count; i++) {
        if (!b->in_lines[i] || row[i] == usual)
            continue;
        if (group != GROUP_OF_OTHERS)
            return GROUP_OF_OTHERS;
        group = i;
    }
    return group;
}

/* Most states of a large automaton spell out a word, and real text leaves them by only one byte.
 * The states of each such byte are numbered together, so that a cache line of that byte's column is
 * full of edges that are in use. */
static void number_undecided(builder *b)
{
    uint32_t next[GROUP_OF_OTHERS + 1] = {0};
    for (const uint32_t *state = b->reached; state < b->reached + b->reached_count; state++)
        if (b->settled[*state] == OPEN)
            next[b->number_of_state[*state] = group_of(b, *state)]++;
    for (uint32_t group = 0; group <= GROUP_OF_OTHERS; group++) {
        uint32_t size = next[group];
        next[group] = b->state_count;
        b->state_count += size;
    }
    for (const uint32_t *state = b->reached; state < b->reached + b->reached_count; state++)
        b->number_of_state[*state] = b->settled[*state] != OPEN
                                         ? b->number_of_verdict[b->settled[*state]]
                                         : next[b->number_of_state[*state]]++;
}

static void number_states(builder *b, rx_lines *lines)
{
    b->number_of_state[RX_DEAD] = b->number_of_verdict[HARD] = b->state_count++;
    for (uint32_t i = 0; i < b->reached_count; i++) {
        uint32_t verdict = verdict_at(b, b->reached[i]);
        uint32_t after = rx_dfa_step(b->dfa, b->reached[i], '\n');
        if (verdict != HARD && after != RX_DEAD && !is_last(b, after))
            lines->least_next_byte = RX_LEAST_TEXT;
        if (verdict != HARD && b->number_of_verdict[verdict] == RX_NO_VERDICT)
            b->number_of_verdict[verdict] = b->state_count++;
    }
    lines->dfa.first_undecided = b->state_count;
    number_undecided(b);
    lines->dfa.start = b->number_of_state[b->reached[0]];
}

static void describe_verdicts(const builder *b, rx_line_verdict *verdicts)
{
    for (uint32_t verdict = 2; verdict < 2 * b->plan->rule_count; verdict++)
        if (b->number_of_verdict[verdict] != RX_NO_VERDICT)
            verdicts[b->number_of_verdict[verdict]] =
                (rx_line_verdict){verdict / 2, rx_plan_outcome(b->plan, verdict / 2)->deliver,
                                  .leaves_newline = verdict % 2};
}

/* Bytes of one class have equal columns, so only the first is worked out. */
static void fill_columns(const builder *b, const rx_verdict_dfa *dfa)
{
    uint16_t *of_class[256] = {0};
    rx_verdicts_fill(dfa);
    for (unsigned byte = 0; byte < 256; byte++)
        if (byte != '\n' && !of_class[b->dfa->classes.of[byte]])
            of_class[b->dfa->classes.of[byte]] = rx_verdict_column(dfa, byte);
    for (uint32_t i = 0; i < b->reached_count; i++) {
        uint32_t state = b->number_of_state[b->reached[i]];
        if (state < dfa->first_undecided)
            continue;
        const uint32_t *row = rx_dfa_row(b->dfa, b->reached[i]);
        for (uint32_t column = 0; column < b->dfa->classes.count; column++)
            if (of_class[column])
                of_class[column][state] = (uint16_t)b->number_of_state[row[column]];
        rx_verdict_column(dfa, '\n')[state] =
            (uint16_t)b->number_of_verdict[verdict_at(b, b->reached[i])];
    }
    for (unsigned byte = 0; byte < 256; byte++)
        if (byte != '\n')
            memmove(rx_verdict_column(dfa, byte), of_class[b->dfa->classes.of[byte]],
                    b->state_count * sizeof *dfa->edges);
}

static relex_status build(builder *b, rx_lines *lines, bool forced, rx_arena *arena)
{
    for (unsigned byte = 0; byte < 256; byte++)
        b->in_lines[b->dfa->classes.of[byte]] |= byte != '\n';
    lines->suits = true;
    if (!explore(b, b->dfa->start[rx_entry(0, b->plan->line_starts)], forced, &lines->suits))
        return RELEX_OK;
    find_newline_rule(b, lines);
    find_settled(b);
    number_states(b, lines);
    if (b->state_count > RX_MOST_VERDICT_STATES) {
        *lines = (rx_lines){0};
        return RELEX_OK;
    }
    lines->dfa.capacity = rx_verdict_capacity_for(b->state_count);
    lines->dfa.edges = rx_arena_alloc(arena, 1, rx_verdict_bytes(&lines->dfa));
    rx_line_verdict *verdicts = RX_NEW(arena, rx_line_verdict, lines->dfa.first_undecided);
    if (!lines->dfa.edges || !verdicts)
        return RELEX_ERROR_MEMORY;
    describe_verdicts(b, verdicts);
    fill_columns(b, &lines->dfa);
    lines->verdicts = verdicts;
    lines->state_count = b->state_count;
    return RELEX_OK;
}

relex_status rx_lines_build(rx_lines *lines, const rx_plan *plan, bool forced, rx_arena *arena)
{
    builder b = {.plan = plan,
                 .dfa = &plan->dfa,
                 .reached = calloc(plan->dfa.state_count, sizeof(uint32_t)),
                 .settled = calloc(plan->dfa.state_count, sizeof(uint32_t)),
                 .number_of_state = calloc(plan->dfa.state_count, sizeof(uint32_t)),
                 .number_of_verdict = calloc(2 * (size_t)plan->rule_count, sizeof(uint32_t))};
    relex_status status = b.reached && b.settled && b.number_of_state && b.number_of_verdict
                              ? build(&b, lines, forced, arena)
                              : RELEX_ERROR_MEMORY;
    free(b.reached);
    free(b.settled);
    free(b.number_of_state);
    free(b.number_of_verdict);
    return status;
}
