/* A token runs on its rule's snapshot. If that lacks a state, it runs again on the explorer, which
 * makes it; and once such misses have cost as much as a snapshot does, there is a new one. When the
 * cache is full it is emptied, and the token is simulated.
 *
 * Patterns make states only within limits, and leave other tokens to the backtracker. */
#include "captures/abreast/layout.h"
#include "captures/captures.h"
#include "captures/interpreter.h"
#include "captures/snapshot.h"
#include "support/lock.h"

#include <stdlib.h>

enum {
    HEAT_SAMPLE = 16,          /* one run in so many adds to its rule's heat */
    WHOLE_WORK = 1 << 18,      /* for a try at all the states of a rule */
    LONG_SIMULATION = 64 << 10 /* bytes of one token, from which that is reported */
};

static void publish(rx_captures *captures, rx_rule_captures *rule, rx_tagged *snapshot)
{
    rx_tagged *old = atomic_exchange(&rule->snapshot, snapshot);
    captures->snapshot_bytes += snapshot && !snapshot->whole ? snapshot->bytes : 0;
    captures->snapshot_bytes -= old && !old->whole ? old->bytes : 0;
    captures->has_rows[rule - captures->rules] = snapshot && snapshot->rows;
    rx_tagged_release(old);
    rule->missed_bytes = rule->quiet_tokens = 0;
}

static bool is_full(const rx_captures *captures)
{
    return rx_workbench_bytes(&captures->bench) + captures->snapshot_bytes >
           captures->programs->cache_bytes;
}

static void empty_cache(rx_captures *captures)
{
    for (rx_rule_captures *rule = captures->rules; rule < captures->rules + captures->rule_count;
         rule++) {
        const rx_tagged *snapshot = rule->snapshot;
        rx_explorer_clear(&rule->explorer, &captures->bench);
        if (snapshot && !snapshot->whole)
            publish(captures, rule, NULL);
    }
    rx_workbench_clear(&captures->bench);
    captures->bytes_explored = captures->bench.states_made = 0;
}

/* A simple rule that trusts its text reads few of its bytes, so it is faster one line at a time. */
static bool is_worth_rows(const rx_captures *captures, const rx_rule_captures *rule,
                          const rx_tagged *snapshot)
{
    return rule->explorer.machine.program->within_line &&
           (rule == &captures->rules[RX_GUESSED_RULE] ||
            snapshot->states.count > captures->thresholds.most_simple_states);
}

static bool is_due_for_snapshot(const rx_capture_thresholds *at, const rx_rule_captures *rule)
{
    size_t per_state = rule->quiet_tokens >= at->settled_tokens ? at->missed_per_settled_state
                                                                : at->missed_per_state;
    return rule->missed_bytes >= per_state * rule->explorer.states.count ||
           (!rule->tried_whole && rule->work <= at->cheap_work &&
            rule->quiet_tokens >= at->quiet_tokens);
}

static relex_status take_snapshot(rx_captures *captures, rx_rule_captures *rule)
{
    const rx_program *program = rule->explorer.machine.program;
    rx_tagged *snapshot = NULL;
    relex_status status = RELEX_ERROR_LIMIT;
    if (!rule->tried_whole && !program->needs_guards)
        status = rx_snapshot_whole(&snapshot, program, &captures->bench, rule->mode, WHOLE_WORK);
    rule->tried_whole = true;
    if (status == RELEX_ERROR_LIMIT)
        status = rx_snapshot_visited(&snapshot, &rule->explorer, &captures->bench, rule->mode);
    if (status == RELEX_ERROR_MEMORY)
        return status;
    if (snapshot && is_worth_rows(captures, rule, snapshot))
        snapshot->rows = rx_rows_new(snapshot);
    if (snapshot && snapshot->rows)
        snapshot->bytes += snapshot->rows->bytes;
    publish(captures, rule, snapshot);
    if (!snapshot || snapshot->whole)
        rx_explorer_clear(&rule->explorer, &captures->bench);
    return RELEX_OK;
}

static bool reserve_registers(rx_finder *finder, uint32_t count)
{
    return RX_RESERVE(&finder->registers, 2 * (size_t)count);
}

static const rx_bytecode *bytecode_of(const rx_captures *captures, uint32_t rule)
{
    return captures->programs->grammar->patterns[rule - 1].bytecode;
}

static bool may_backtrack(const rx_captures *captures, const rx_finder *finder)
{
    return rx_allowance_is_limited(&captures->allowance) && !finder->at_any_cost;
}

/* The states of a pattern without a gap nearly always settle, so its first ones are free. */
static bool needs_allowance(const rx_captures *captures, const rx_finder *finder, uint32_t rule)
{
    return may_backtrack(captures, finder) &&
           (bytecode_of(captures, rule)->has_gap || captures->rules[rule].is_costly);
}

static bool has_too_many_states(const rx_captures *captures, uint32_t rule)
{
    return captures->rules[rule].explorer.states.count >
           rx_most_rule_states(&captures->allowance, bytecode_of(captures, rule));
}

static bool lacks_allowance(const rx_captures *captures, const rx_finder *finder, uint32_t rule)
{
    return needs_allowance(captures, finder, rule) && rx_allowance_is_spent(&captures->allowance);
}

/* Charges a rule for what the stepper has done since it stood at `work_before`. */
static void charge(rx_captures *captures, const rx_finder *finder, uint32_t number,
                   uint64_t work_before)
{
    rx_rule_captures *rule = &captures->rules[number];
    uint64_t work = captures->bench.stepper.work - work_before;
    rule->work += work;
    rule->is_costly = RX_NS_PER_WORK * rule->work > captures->allowance.limits.free_capture_ns;
    if (needs_allowance(captures, finder, number))
        rx_allowance_add(&captures->allowance, -(int64_t)(RX_NS_PER_EDGE + RX_NS_PER_WORK * work));
}

/* Runs on the explorer. The state in which it ends is RX_STATE_UNKNOWN if the cache filled up.
 * Returns RELEX_END if the allowance ran out. */
static relex_status explore(rx_captures *captures, rx_finder *finder, uint32_t rule,
                            rx_run_mode mode, const uint8_t *token, uint32_t size, uint32_t *end)
{
    rx_explorer *explorer = &captures->rules[rule].explorer;
    uint32_t state;
    relex_status status = rx_explorer_start(explorer, &captures->bench, mode, &state);
    if (status != RELEX_OK || !reserve_registers(finder, explorer->register_count))
        return RELEX_ERROR_MEMORY;
    memset(finder->registers.items + 1, 0xFF, explorer->machine.tag_count * sizeof(uint32_t));
    uint32_t at = 0;
    for (; state >= RX_STATE_FIRST && !explorer->states.items[state - RX_STATE_FIRST].settled;
         at++) {
        unsigned symbol = at < size ? token[at] : RX_END_OF_TEXT;
        const rx_explored_edge *edge = rx_explorer_find(explorer, state, symbol);
        rx_explored_edge made = {.target = RX_STATE_UNKNOWN};
        if (!edge && may_backtrack(captures, finder) && has_too_many_states(captures, rule))
            return RELEX_ERROR_LIMIT;
        if (!edge && lacks_allowance(captures, finder, rule))
            return RELEX_END;
        if (!edge && !is_full(captures) &&
            rx_explorer_state_count(explorer) < RX_MOST_TAGGED_STATES) {
            uint64_t work_before = captures->bench.stepper.work;
            status = rx_explorer_make(explorer, &captures->bench, state, symbol, true, &made);
            charge(captures, finder, rule, work_before);
            if (status != RELEX_OK || !reserve_registers(finder, explorer->register_count))
                return status != RELEX_OK ? status : RELEX_ERROR_MEMORY;
        }
        edge = edge ? edge : &made;
        if (edge->moves != RX_NO_MOVES) {
            size_t count;
            const rx_move *moves = rx_explorer_moves(explorer, edge->moves, &count);
            rx_make_moves(moves, count, at, finder->registers.items,
                          finder->registers.items + explorer->register_count);
        }
        state = edge->target;
    }
    captures->bytes_explored += at;
    *end = state >= RX_STATE_FIRST ? RX_STATE_DONE : state;
    return RELEX_OK;
}

static void give_way(rx_captures *captures, uint32_t rule, uint32_t size, bool is_simulated)
{
    bool thrashes =
        captures->bytes_explored <=
        (uint64_t)captures->thresholds.least_bytes_per_state * captures->bench.states_made;
    if (thrashes)
        captures->bytes_to_simulate =
            captures->thresholds.simulated_per_explored * captures->bytes_explored;
    if (is_simulated && (thrashes || size >= LONG_SIMULATION))
        rx_programs_note_overrun(captures->programs, rule, "its captures");
    empty_cache(captures);
}

/* Under the lock. It leaves RX_STATE_UNKNOWN for a token that is left to another engine. */
static relex_status learn(rx_captures *captures, rx_finder *finder, uint32_t number,
                          const uint8_t *token, uint32_t size, uint32_t *end)
{
    rx_rule_captures *rule = &captures->rules[number];
    if (captures->bytes_to_simulate > 0) {
        captures->bytes_to_simulate -= RX_MIN(captures->bytes_to_simulate, size + 1);
        return RELEX_OK;
    }
    size_t known_states = rule->explorer.states.count;
    relex_status status = explore(captures, finder, number, rule->mode, token, size, end);
    rx_run_mode second = rx_without_speculation(rule->mode);
    if (status == RELEX_OK && *end == RX_STATE_FAILED && second != rule->mode)
        status = explore(captures, finder, number, second, token, size, end);
    rule->missed_bytes += size + 1;
    rule->quiet_tokens = rule->explorer.states.count == known_states ? rule->quiet_tokens + 1 : 0;
    /* With too many states or guards, the rule is given up. Any snapshot that it has stays. */
    bool gives_up = status == RELEX_ERROR_LIMIT && may_backtrack(captures, finder);
    if (gives_up) {
        rule->is_given_up = true;
        rx_explorer_clear(&rule->explorer, &captures->bench);
    }
    if (gives_up || status == RELEX_END) {
        *end = RX_STATE_UNKNOWN;
        return RELEX_OK;
    }
    if (status != RELEX_OK) {
        rx_explorer_clear(&rule->explorer, &captures->bench);
    } else if (*end == RX_STATE_UNKNOWN) {
        give_way(captures, number, size, !may_backtrack(captures, finder));
    } else if (is_due_for_snapshot(&captures->thresholds, rule)) {
        uint64_t work_before = captures->bench.stepper.work;
        status = take_snapshot(captures, rule);
        charge(captures, finder, number, work_before);
    }
    return status;
}

bool rx_finder_fetch(rx_finder *finder, rx_captures *captures, uint32_t rule)
{
    while (finder->snapshots.count <= rule)
        if (!RX_PUSH(&finder->snapshots, NULL))
            return false;
    rx_lock(&captures->lock);
    rx_tagged *fresh = rx_tagged_retain(captures->rules[rule].snapshot);
    rx_unlock(&captures->lock);
    bool fits = !fresh || reserve_registers(finder, fresh->register_count);
    rx_tagged_release(fits ? finder->snapshots.items[rule] : fresh);
    if (fits)
        finder->snapshots.items[rule] = fresh;
    return fits;
}

static relex_status backtrack(rx_captures *captures, rx_finder *finder, uint32_t rule,
                              rx_subject token, size_t most_bytes, const uint32_t **bounds)
{
    rx_backtracker *backtracker = &finder->backtracker;
    rx_backtracker_trim(backtracker);
    backtracker->most_bytes = most_bytes;
    backtracker->steps = 0;
    relex_status status = rx_backtrack_once(backtracker, bytecode_of(captures, rule), token, 0);
    *bounds = status == RELEX_OK ? backtracker->bounds.items : NULL;
    finder->counts.of[RELEX_ENGINE_BACKTRACKER] += token.size;
    if (!captures->rules[rule].is_given_up)
        rx_allowance_add(&captures->allowance,
                         (int64_t)(RX_NS_PER_STEP * (backtracker->steps + 1) *
                                   captures->allowance.limits.capture_percent / 100));
    return status == RELEX_END ? RELEX_OK : status;
}

__attribute__((noinline)) static relex_status find_slowly(rx_captures *captures, rx_finder *finder,
                                                          uint32_t rule, const uint8_t *token,
                                                          uint32_t size, const uint32_t **bounds)
{
    uint32_t end = RX_STATE_UNKNOWN;
    relex_status status = RELEX_OK;
    if (finder->at_any_cost ||
        !(captures->rules[rule].is_given_up || lacks_allowance(captures, finder, rule))) {
        rx_lock(&captures->lock);
        status = learn(captures, finder, rule, token, size, &end);
        rx_unlock(&captures->lock);
    }
    if (status != RELEX_OK || end != RX_STATE_UNKNOWN) {
        *bounds = status == RELEX_OK && end == RX_STATE_DONE ? finder->registers.items + 1 : NULL;
        finder->counts.of[RELEX_ENGINE_TAGGED_DFA] += size;
        return status;
    }
    const rx_program *program = &captures->programs->of_rule[rule];
    if (!may_backtrack(captures, finder)) {
        finder->counts.of[RELEX_ENGINE_SIMULATION] += size;
        return rx_simulate(&finder->simulation, program, program->tag_count, token, size, bounds);
    }
    status = backtrack(captures, finder, rule, rx_subject_of(token, size),
                       captures->allowance.limits.backtracker_bytes, bounds);
    finder->at_any_cost = status == RELEX_ERROR_LIMIT;
    if (finder->at_any_cost)
        status = find_slowly(captures, finder, rule, token, size, bounds);
    finder->at_any_cost = false;
    return status;
}

static bool run_natively(rx_capture_fn *code, uint32_t rule, const uint8_t *token, uint32_t size,
                         uint32_t *bounds)
{
    if (size >= RX_CAPTURE_REACH)
        return code(rule, token, size, bounds);
    uint8_t padded[RX_CAPTURE_REACH + 1] = {0};
    uint8_t *copy = padded + RX_CAPTURE_REACH - size;
    if (size > 0)
        memcpy(copy, token, size);
    return code(rule, copy, size, bounds);
}

relex_status rx_captures_find(rx_captures *captures, rx_finder *finder, uint32_t rule,
                              const uint8_t *token, uint32_t size, const uint32_t **bounds)
{
    rx_capture_fn *native = atomic_load_explicit(&captures->native[rule], memory_order_acquire);
    if (native && RX_RESERVE(&finder->registers, 2 * (size_t)captures->rules[rule].count) &&
        run_natively(native, rule, token, size, finder->registers.items)) {
        *bounds = finder->registers.items;
        finder->counts.of[RELEX_ENGINE_NATIVE_TAGGED_DFA] += size;
        return RELEX_OK;
    }
    *bounds = NULL;
    /* The states of a pattern for lines know of no newline. */
    if (captures->programs->of_rule[rule].within_line && size > 0) {
        size = (uint32_t)rx_without_line_end(token, size);
        if (memchr(token, '\n', size))
            return backtrack(captures, finder, rule, rx_subject_of(token, size), 0, bounds);
    }
    if (!rx_finder_refresh(finder, captures, rule))
        return RELEX_ERROR_MEMORY;
    const rx_tagged *snapshot = finder->snapshots.items[rule];
    uint32_t end =
        snapshot ? rx_tagged_run(snapshot, token, size, finder->registers.items) : RX_STATE_UNKNOWN;
    if (end == RX_STATE_UNKNOWN)
        return find_slowly(captures, finder, rule, token, size, bounds);
    if (end == RX_STATE_DONE)
        *bounds = finder->registers.items + 1;
    finder->counts.of[RELEX_ENGINE_TAGGED_DFA] += size;
    _Atomic uint64_t *heat = &captures->rules[rule].heat;
    if (++finder->runs % HEAT_SAMPLE == 0 || atomic_load_explicit(heat, memory_order_relaxed) == 0)
        atomic_fetch_add_explicit(heat, size, memory_order_relaxed);
    return RELEX_OK;
}

void rx_finder_expect(const rx_finder *finder, uint32_t next_rule, uint32_t later_rule)
{
    enum { FEW_RULES = 64, CACHE_LINE = 64, ROUTINE_LINES = 8 };
    size_t count = finder->snapshots.count;
    if (count <= FEW_RULES)
        return;
    const rx_tagged *later = later_rule < count ? finder->snapshots.items[later_rule] : NULL;
    if (later) {
        __builtin_prefetch(&later->tag_count);
        __builtin_prefetch(&later->routines);
    }
    const rx_tagged *next = next_rule < count ? finder->snapshots.items[next_rule] : NULL;
    if (!next)
        return;
    const char *routines = (const char *)&next->routines[RX_STATE_FIRST];
    size_t size = (next->states.count - RX_STATE_FIRST) * sizeof(rx_routine);
    for (size_t line = 0; line < ROUTINE_LINES; line++)
        __builtin_prefetch(routines + RX_MIN(line * CACHE_LINE, size));
}

void rx_finder_free(rx_finder *finder)
{
    for (size_t i = 0; i < finder->snapshots.count; i++)
        rx_tagged_release(finder->snapshots.items[i]);
    free((void *)finder->snapshots.items);
    free(finder->registers.items);
    rx_simulation_free(&finder->simulation);
    rx_backtracker_free(&finder->backtracker);
}
