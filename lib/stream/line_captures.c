#include "stream/line_captures.h"

#include <stdlib.h>

/* A right guess pays off 1 of the debt. Once wrong ones have run it up, many lines go without. */
enum { WRONG_GUESS = 2, MOST_DEBT = 256, LINES_WITHOUT_GUESSES = 16 << 10 };

/* Fewer lines are found as quickly one by one. */
enum { FEWEST_ABREAST = 6 };

static bool may_guess(rx_line_capturer *c, uint32_t count)
{
    uint32_t pause = c->guesses->pause;
    c->guesses->pause -= RX_MIN(pause, count);
    return pause == 0 && c->scanner->kinds.rules[RX_GUESSED_RULE].capture_count > 0;
}

static void note_guesses(rx_guess_record *guesses, uint32_t right, uint32_t wrong)
{
    uint32_t debt = RX_MAX(guesses->debt + WRONG_GUESS * wrong, right) - right;
    guesses->debt = debt > MOST_DEBT ? 0 : debt;
    guesses->pause = debt > MOST_DEBT ? LINES_WITHOUT_GUESSES : 0;
}

static inline uint32_t run_native(const rx_line_capturer *c, rx_capture_fn *code, uint32_t rule,
                                  const uint8_t *text, uint32_t size)
{
    size_t place = c->bounds->count;
    size_t tag_count = 2 * (size_t)c->scanner->kinds.rules[rule].capture_count;
    if (!RX_RESERVE(c->bounds, place + tag_count) ||
        !rx_captures_run_native(code, rule, text, size, c->bounds->items + place))
        return 0;
    c->bounds->count += tag_count;
    return (uint32_t)place + 1;
}

uint32_t rx_guess_at_record(rx_line_capturer *c, const uint8_t *text, size_t size)
{
    rx_capture_fn *code = rx_captures_native(c->scanner->plan->captures, RX_GUESSED_RULE);
    if (!code || !may_guess(c, 1))
        return 0;
    uint32_t found =
        run_native(c, code, RX_GUESSED_RULE, text, (uint32_t)rx_without_line_end(text, size));
    note_guesses(c->guesses, found != 0, found == 0);
    return found;
}

/* ---- Blocks ---- */

/* The lines that are to go abreast. Empty between blocks. */
typedef struct rx_line_tasks {
    rx_capture_task tasks[RX_MOST_LINES];
    uint16_t lines[RX_MOST_LINES]; /* [task] */
    uint32_t count;
} rx_line_tasks;

static bool equip(rx_workspace *room, const rx_captures *captures)
{
    if (!room->abreast)
        room->abreast = rx_abreast_new(captures->uses_wide_vectors);
    if (!room->line_tasks)
        room->line_tasks = calloc(1, sizeof *room->line_tasks);
    return room->abreast && room->line_tasks;
}

static void choose_kernel(rx_line_capturer *c)
{
    const rx_tier *tier = c->scanner->tier;
    c->may_go_abreast = c->lines.count >= FEWEST_ABREAST && !rx_tier_gathers_captures(tier) &&
                        equip(c->workspace, tier->plan.captures);
    c->kernel = RELEX_KERNEL_LANES;
    if (rx_tier_code(tier)->parts == 0)
        return;
    c->kernel = rx_policy_pick(c->timings, (rx_available_engines){.has_lanes = true}, UINT64_MAX);
    c->began = rx_policy_wants_time(c->timings, c->kernel) ? rx_clock_ns() : 0;
}

/* Runs a line by native code, or adds it to the tasks. False if it can have neither. */
__attribute__((always_inline)) static inline bool begin_line(const rx_line_capturer *c,
                                                             uint32_t line, uint32_t rule,
                                                             const rx_tagged *tagged,
                                                             uint32_t *found)
{
    uint32_t start = c->lines.starts[line];
    uint32_t size =
        (uint32_t)rx_without_line_end(c->text + start, c->lines.starts[line + 1] - start);
    rx_capture_fn *code = rx_captures_native(c->scanner->plan->captures, rule);
    if (tagged && tagged->rows && size <= RX_ABREAST_LONGEST &&
        (c->kernel == RELEX_KERNEL_LANES || !code)) {
        rx_line_tasks *list = c->workspace->line_tasks;
        list->lines[list->count] = (uint16_t)line;
        list->tasks[list->count++] =
            (rx_capture_task){tagged, (uint16_t)start, .size = (uint16_t)size};
        return true;
    }
    if (code)
        found[line] = run_native(c, code, rule, c->text + start, size);
    return code != NULL;
}

/* Returns how many it has left out. */
static uint32_t run_tasks(const rx_line_capturer *c, bool may_pair, uint32_t *found)
{
    if (!c->may_go_abreast)
        return 0;
    rx_line_tasks *list = c->workspace->line_tasks;
    uint32_t left_out = list->count < FEWEST_ABREAST ? list->count : 0;
    if (left_out == 0)
        rx_abreast_run(c->workspace->abreast, c->text, list->tasks, list->count, may_pair,
                       c->bounds);
    for (uint32_t i = 0; i < list->count; i++)
        found[list->lines[i]] = list->tasks[i].found;
    list->count = 0;
    return left_out;
}

static void refresh_snapshot(rx_line_capturer *c, uint32_t rule)
{
    c->may_go_abreast = c->may_go_abreast &&
                        rx_finder_refresh(&c->workspace->finder, c->scanner->plan->captures, rule);
}

static const rx_tagged *snapshot_of(const rx_line_capturer *c, uint32_t rule)
{
    return c->may_go_abreast ? c->workspace->finder.snapshots.items[rule] : NULL;
}

void rx_guess_at_lines(rx_line_capturer *c, const uint8_t *text, rx_judged_lines lines,
                       uint32_t *found)
{
    c->text = text;
    c->lines = lines;
    choose_kernel(c);
    c->has_guessed = may_guess(c, lines.count);
    if (!c->has_guessed)
        return;
    refresh_snapshot(c, RX_GUESSED_RULE);
    const rx_tagged *tagged = snapshot_of(c, RX_GUESSED_RULE);
    uint32_t tried = 0;
    for (uint32_t line = 0; line < lines.count; line++)
        tried += begin_line(c, line, RX_GUESSED_RULE, tagged, found);
    tried -= run_tasks(c, true, found);
    uint32_t right = 0;
    for (uint32_t line = 0; line < lines.count; line++)
        right += found[line] != 0;
    note_guesses(c->guesses, right, tried - right);
}

void rx_capture_lines(rx_line_capturer *c, const uint32_t *rules, uint32_t count, uint32_t *found)
{
    const atomic_bool *has_rows = c->scanner->plan->captures->has_rows;
    const uint32_t tried_rule = c->has_guessed ? RX_GUESSED_RULE : 0;
    uint16_t wanted[RX_MOST_LINES];
    uint32_t wanted_count = 0;
    for (uint32_t line = 0; line < count; line++) {
        uint32_t rule = rules[line];
        if (rule > tried_rule && atomic_load_explicit(&has_rows[rule], memory_order_relaxed) &&
            c->scanner->kinds.deliver[rule])
            wanted[wanted_count++] = (uint16_t)line;
    }
    /* A newer snapshot lets go of the old one, so none is fetched once tasks point to them. */
    for (uint32_t i = 0; i < wanted_count; i++)
        refresh_snapshot(c, rules[wanted[i]]);
    for (uint32_t i = 0; i < wanted_count; i++)
        begin_line(c, wanted[i], rules[wanted[i]], snapshot_of(c, rules[wanted[i]]), found);
    run_tasks(c, false, found);
    if (c->may_go_abreast && c->scanner->tier->capture_compiles == 0)
        rx_tier_count(c->scanner->tier, RX_DEMAND_ABREAST, c->lines.starts[count]);
    if (c->began != 0)
        rx_policy_record(c->timings, c->kernel, c->lines.starts[count], rx_clock_ns() - c->began);
}
