#include "plan/lines.h"

#include "plan/plan.h"

#include <stdlib.h>

/* A row takes a kilobyte, though the bytes that the input holds touch little of it. */
enum { MOST_STATES = 4096 };

/* A verdict is named by `2 * rule + leaves_newline`. Rule 0 never has one. */
enum { HARD = 0 };

typedef struct builder {
    const rx_plan *plan;
    const rx_dfa *dfa;
    bool lone_newlines; /* a newline that a token left is a plain token itself */

    uint32_t *reached; /* the DFA's states that a line's body can reach, the dead one aside */
    uint32_t reached_count;
    uint32_t *row_of_state, *row_of_verdict;
    uint32_t row_count;
} builder;

static bool is_last(const builder *b, uint32_t state)
{
    const rx_table *table = &b->plan->table;
    return table->rows[(size_t)state * table->row_size + RX_ROW_IS_LAST];
}

static bool delivers(const builder *b, uint32_t state)
{
    uint32_t rule = b->dfa->accept[state];
    return rule != 0 && rx_plan_outcome(b->plan, rule)->deliver;
}

/* True if the rule does nothing but give back so many bytes. */
static bool is_plain(const builder *b, uint32_t rule, uint32_t given_back)
{
    const rx_outcome *outcome = rx_plan_outcome(b->plan, rule);
    bool cut_fits = outcome->cut == RX_CUT_NONE || outcome->cut == RX_CUT_DROP;
    return rule != 0 && !outcome->needs_exact && outcome->change == RX_STAY && cut_fits &&
           outcome->cut_bytes == given_back;
}

static void find_newline_rule(builder *b, rx_lines *lines)
{
    uint32_t after = rx_dfa_step(b->dfa, b->dfa->start[rx_entry(0, false)], '\n');
    lines->newline_rule = b->dfa->accept[after];
    lines->delivers_newlines = delivers(b, after);
    b->lone_newlines = is_plain(b, lines->newline_rule, 0) && is_last(b, after);
}

/* The verdict on a line whose body ends in this state. An empty body leaves no newline: a rule for
 * a lone one holds at the start of a line too, and a `$` that may have no text is not plain. */
static uint32_t verdict_at(const builder *b, uint32_t state)
{
    uint32_t after = rx_dfa_step(b->dfa, state, '\n');
    if (after != RX_DEAD && !is_last(b, after))
        return HARD;
    uint32_t rule = b->dfa->accept[after != RX_DEAD ? after : state];
    if (after != RX_DEAD && is_plain(b, rule, 0))
        return 2 * rule;
    return b->lone_newlines && is_plain(b, rule, after != RX_DEAD) ? 2 * rule + 1 : HARD;
}

static bool ignores_rest_of_line(const builder *b, uint32_t state)
{
    for (unsigned byte = 0; byte < 256; byte++)
        if (byte != '\n' && rx_dfa_step(b->dfa, state, byte) != state)
            return false;
    return true;
}

static bool keeps_to_lines(const builder *b, uint32_t state)
{
    for (unsigned byte = 0; delivers(b, state) && byte < 256; byte++)
        if (byte != '\n' && rx_dfa_step(b->dfa, state, byte) == RX_DEAD)
            return false;
    uint32_t after = rx_dfa_step(b->dfa, state, '\n');
    return !delivers(b, after) || is_last(b, after);
}

/* Until rows are given out, row_of_state says which states have been reached. */
static bool explore(builder *b, uint32_t start, bool forced)
{
    b->row_of_state[RX_DEAD] = b->row_of_state[start] = true;
    b->reached[b->reached_count++] = start;
    for (uint32_t i = 0; i < b->reached_count; i++) {
        if (i == MOST_STATES || (!forced && !keeps_to_lines(b, b->reached[i])))
            return false;
        for (unsigned byte = 0; byte < 256; byte++) {
            uint32_t next = rx_dfa_step(b->dfa, b->reached[i], byte);
            if (byte != '\n' && !b->row_of_state[next]) {
                b->row_of_state[next] = true;
                b->reached[b->reached_count++] = next;
            }
        }
    }
    return true;
}

static uint32_t new_row(builder *b)
{
    return b->row_count++ * RX_LINE_ROW;
}

static void give_out_rows(builder *b, rx_lines *lines)
{
    b->row_of_state[RX_DEAD] = b->row_of_verdict[HARD] = new_row(b);
    for (uint32_t i = 0; i < b->reached_count; i++) {
        uint32_t verdict = verdict_at(b, b->reached[i]);
        if (verdict != HARD && b->row_of_verdict[verdict] == RX_HARD_LINE)
            b->row_of_verdict[verdict] = new_row(b);
    }
    lines->first_undecided = b->row_count * RX_LINE_ROW;
    for (uint32_t i = 0; i < b->reached_count; i++) {
        uint32_t state = b->reached[i];
        b->row_of_state[state] =
            ignores_rest_of_line(b, state) ? b->row_of_verdict[verdict_at(b, state)] : new_row(b);
    }
    lines->start = b->row_of_state[b->reached[0]];
}

static void fill_verdict(const builder *b, uint32_t *rows, uint32_t verdict)
{
    uint32_t *row = rows + b->row_of_verdict[verdict];
    for (unsigned byte = 0; byte < 256; byte++)
        row[byte] = b->row_of_verdict[verdict];
    row[RX_LINE_RULE] = verdict / 2;
    row[RX_LINE_DELIVERS] = rx_plan_outcome(b->plan, verdict / 2)->deliver;
    row[RX_LINE_LEAVES_NEWLINE] = verdict % 2;
}

static void fill_moves(const builder *b, uint32_t *rows, uint32_t state)
{
    uint32_t *row = rows + b->row_of_state[state];
    for (unsigned byte = 0; byte < 256; byte++)
        row[byte] = b->row_of_state[rx_dfa_step(b->dfa, state, byte)];
    row['\n'] = b->row_of_verdict[verdict_at(b, state)];
}

static void fill_rows(const builder *b, const rx_lines *lines, uint32_t *rows)
{
    for (uint32_t verdict = 0; verdict < 2 * b->plan->rule_count; verdict++)
        if (b->row_of_verdict[verdict] != RX_HARD_LINE)
            fill_verdict(b, rows, verdict);
    for (uint32_t i = 0; i < b->reached_count; i++)
        if (b->row_of_state[b->reached[i]] >= lines->first_undecided)
            fill_moves(b, rows, b->reached[i]);
}

static relex_status build(builder *b, rx_lines *lines, bool forced, rx_arena *arena)
{
    if (!explore(b, b->dfa->start[rx_entry(0, b->plan->line_starts)], forced))
        return RELEX_OK;
    find_newline_rule(b, lines);
    give_out_rows(b, lines);
    uint32_t *rows = RX_NEW(arena, uint32_t, (size_t)b->row_count * RX_LINE_ROW);
    if (!rows)
        return RELEX_ERROR_MEMORY;
    fill_rows(b, lines, rows);
    lines->rows = rows;
    lines->state_count = b->row_count;
    return RELEX_OK;
}

relex_status rx_lines_build(rx_lines *lines, const rx_plan *plan, bool forced, rx_arena *arena)
{
    builder b = {.plan = plan,
                 .dfa = &plan->dfa,
                 .reached = calloc(plan->dfa.state_count, sizeof(uint32_t)),
                 .row_of_state = calloc(plan->dfa.state_count, sizeof(uint32_t)),
                 .row_of_verdict = calloc(2 * (size_t)plan->rule_count, sizeof(uint32_t))};
    relex_status status = b.reached && b.row_of_state && b.row_of_verdict
                              ? build(&b, lines, forced, arena)
                              : RELEX_ERROR_MEMORY;
    free(b.reached);
    free(b.row_of_state);
    free(b.row_of_verdict);
    return status;
}
