/* Two kinds of state are quick. In most of those that check their bytes, an edge only changes the
 * state: that is one load from `steps`, and no branch on the byte. And most states that trust their
 * bytes pass a field and note where it ends: that is one vector, and needs only their routine.
 *
 * With many rules a run waits mostly for the cache. So it never reads the large table of edges, but
 * one small list of the distinct actions. */
#include "captures/interpreter.h"

#include "support/simd/masks.h"

#include <stdlib.h>

enum { STEP, JUMP, LOOP_BY_BYTES, LOOP_BY_VECTORS };

/* Runs of digits or blanks are too short to repay leaving the steps for them. */
enum { LEAST_LOOP_BYTES = 20 };

static bool only_leads_to(rx_tagged_edge edge, uint32_t state)
{
    return rx_tagged_same_edge(edge, (rx_tagged_edge){(uint16_t)state, RX_NO_MOVES, 0});
}

/* Returns how many ranges there are, which may be more than fit, and counts the other bytes. */
static unsigned find_stops(const rx_tagged *tagged, uint32_t state, rx_routine *routine,
                           unsigned *looping)
{
    unsigned ranges = 0;
    bool in_range = false;
    for (unsigned byte = 0; byte < 256; byte++) {
        bool stop = !only_leads_to(rx_tagged_row(tagged, state)[tagged->classes.of[byte]], state);
        *looping += !stop;
        ranges += stop && !in_range;
        if (stop && ranges <= RX_STOP_RANGES && in_range)
            routine->spans[ranges - 1]++;
        else if (stop && ranges <= RX_STOP_RANGES)
            memset(routine->stops + ranges - 1, (int)byte, RX_STOP_RANGES - ranges + 1);
        in_range = stop;
    }
    return ranges;
}

static rx_edge_action action_of(const rx_tagged *tagged, rx_tagged_edge edge)
{
    rx_edge_action action = {.target = edge.target, .skip = (uint16_t)edge.skip};
    size_t count;
    const rx_move *moves = rx_tagged_moves(tagged, edge.moves, &count);
    for (size_t i = 0; i < count; i++) {
        if (i == RX_EXIT_STORES || moves[i].from != RX_HERE || moves[i].to > UINT16_MAX)
            return (rx_edge_action){
                .target = edge.target, .skip = (uint16_t)edge.skip, .moves = edge.moves};
        action.stores[i] = (uint16_t)moves[i].to;
    }
    return action;
}

static bool find_one_exit(const rx_tagged *tagged, uint32_t state, rx_routine *routine)
{
    const rx_tagged_edge *row = rx_tagged_row(tagged, state);
    rx_tagged_edge exit = row[tagged->classes.of[routine->stops[0]]];
    for (uint32_t i = 0; i < tagged->classes.count; i++)
        if (!only_leads_to(row[i], state) && !rx_tagged_same_edge(row[i], exit))
            return false;
    routine->exit = action_of(tagged, exit);
    return true;
}

static void plan_routine(const rx_tagged *tagged, uint32_t state, rx_routine *routine)
{
    unsigned looping = 0;
    unsigned ranges = find_stops(tagged, state, routine, &looping);
    bool suits_vectors = ranges > 0 && ranges <= RX_STOP_RANGES;
    bool jumps = tagged->states.items[state].jumps;
    routine->has_one_exit = suits_vectors && !jumps && find_one_exit(tagged, state, routine);
    uint16_t final_moves = tagged->states.items[state].final_moves;
    if (final_moves != RX_NOT_FINAL)
        routine->end = action_of(tagged, (rx_tagged_edge){RX_STATE_DONE, final_moves, 0});
    if (jumps)
        routine->arrival = JUMP;
    else if ((routine->has_one_exit && looping > 0) || looping >= LEAST_LOOP_BYTES)
        routine->arrival = suits_vectors ? LOOP_BY_VECTORS : LOOP_BY_BYTES;
}

static relex_status fill_steps(rx_tagged *tagged, uint32_t state, rx_interner *known_actions)
{
    for (uint32_t i = 0; i < tagged->classes.count; i++) {
        rx_tagged_edge edge = rx_tagged_row(tagged, state)[i];
        size_t step = edge.target;
        if (!only_leads_to(edge, edge.target) || edge.target < RX_STATE_FIRST ||
            (edge.target != state && tagged->routines[edge.target].arrival != STEP)) {
            uint32_t action = rx_intern(known_actions, &edge, sizeof edge);
            if (action == RX_NO_ID || (action == tagged->actions.count &&
                                       !RX_PUSH(&tagged->actions, action_of(tagged, edge))))
                return RELEX_ERROR_MEMORY;
            step = tagged->states.count + action;
        }
        if (step > UINT16_MAX)
            return RELEX_ERROR_LIMIT;
        tagged->steps[state << tagged->step_shift | i] = (uint16_t)step;
    }
    return RELEX_OK;
}

relex_status rx_tagged_lay_out(rx_tagged *tagged)
{
    size_t count = tagged->states.count;
    while (1U << tagged->step_shift < tagged->classes.count)
        tagged->step_shift++;
    tagged->routines = calloc(count, sizeof *tagged->routines);
    tagged->steps = calloc(count << tagged->step_shift, sizeof *tagged->steps);
    tagged->visited = tagged->whole ? calloc(count, sizeof *tagged->visited) : NULL;
    if (!tagged->routines || !tagged->steps || (tagged->whole && !tagged->visited))
        return RELEX_ERROR_MEMORY;
    for (uint32_t state = RX_STATE_FIRST; state < count; state++)
        plan_routine(tagged, state, &tagged->routines[state]);
    rx_interner known_actions = {0};
    relex_status status = RELEX_OK;
    for (uint32_t state = RX_STATE_FIRST; status == RELEX_OK && state < count; state++)
        status = fill_steps(tagged, state, &known_actions);
    rx_interner_free(&known_actions);
    tagged->bytes = sizeof *tagged + (count << tagged->step_shift) * sizeof *tagged->steps +
                    count * sizeof(rx_routine) + tagged->states.capacity * sizeof(rx_tagged_state) +
                    tagged->edges.capacity * sizeof(rx_tagged_edge) +
                    tagged->actions.capacity * sizeof(rx_edge_action) +
                    tagged->moves.capacity * sizeof(rx_move);
    return status;
}

static inline uint32_t find_stop_by_bytes(const rx_routine *routine, const uint8_t *token,
                                          uint32_t at, uint32_t size)
{
    for (; at < size; at++)
        for (unsigned i = 0; i < RX_STOP_RANGES; i++)
            if ((uint8_t)(token[at] - routine->stops[i]) <= routine->spans[i])
                return at;
    return at;
}

/* The first place from `at` on whose byte ends the loop, or else the end of the token. */
static inline uint32_t find_stop(const rx_routine *routine, const uint8_t *token, uint32_t at,
                                 uint32_t size)
{
    if (size < RX_VECTOR_BYTES)
        return find_stop_by_bytes(routine, token, at, size);
    while (at < size) {
        uint32_t from = RX_MIN(at, size - RX_VECTOR_BYTES);
        rx_vector bytes = rx_vector_load(token + from);
        rx_vector stops = {0};
#pragma GCC unroll 4
        for (unsigned i = 0; i < RX_STOP_RANGES; i++)
            stops |= (rx_vector)(bytes - routine->stops[i] <= routine->spans[i]);
        uint64_t found = rx_vector_bits(stops) >> (at - from);
        if (found != 0)
            return at + (uint32_t)__builtin_ctzll(found);
        at = from + RX_VECTOR_BYTES;
    }
    return at;
}

static inline void note_visit(atomic_bool *visited, size_t state)
{
    if (visited && !atomic_load_explicit(&visited[state], memory_order_relaxed))
        atomic_store_explicit(&visited[state], true, memory_order_relaxed);
}

static inline void make_moves(const rx_tagged *tagged, uint32_t list, uint32_t at,
                              uint32_t *registers)
{
    if (list == RX_NO_MOVES)
        return;
    size_t count;
    const rx_move *moves = rx_tagged_moves(tagged, list, &count);
    rx_make_moves(moves, count, at, registers, registers + tagged->register_count);
}

static uint32_t run_from(const rx_tagged *tagged, size_t state, const uint8_t *token, uint32_t size,
                         uint32_t *registers)
{
    memset(registers + 1, 0xFF, tagged->tag_count * sizeof *registers); /* RX_UNSET */
    const uint16_t *steps = tagged->steps;
    const uint32_t shift = tagged->step_shift;
    const size_t state_count = tagged->states.count;
    const uint8_t *class_of = tagged->classes.of;
    atomic_bool *visited = tagged->visited;
    uint32_t landing = size; /* it only falls, so all jumps together read a byte once */
    for (uint32_t at = 0; state >= RX_STATE_FIRST;) {
        const rx_routine *routine = &tagged->routines[state];
        note_visit(visited, state);
        if (routine->arrival == LOOP_BY_VECTORS) {
            at = find_stop(routine, token, at, size);
        } else if (routine->arrival == JUMP) {
            const rx_byteset *set = &tagged->states.items[state].jump_set;
            while (landing > at && !rx_byteset_has(set, token[landing - 1]))
                landing--;
            at = RX_MAX(at, landing);
        } else if (routine->arrival == LOOP_BY_BYTES) {
            while (at < size && steps[state << shift | class_of[token[at]]] == state)
                at++;
        }

        const rx_edge_action *action = &routine->exit;
        if (!routine->has_one_exit) {
            size_t step = state_count;
            for (;
                 at < size && (step = (steps + class_of[token[at]])[state << shift]) < state_count;
                 at++)
                note_visit(visited, state = step);
            action = at < size ? &tagged->actions.items[step - state_count] : NULL;
            routine = &tagged->routines[state];
        }
        if (at > size)
            return RX_STATE_FAILED;
        if (at == size)
            action = &routine->end;
#pragma GCC unroll 4
        for (unsigned i = 0; i < RX_EXIT_STORES; i++)
            registers[action->stores[i]] = at;
        make_moves(tagged, action->moves, at, registers);
        state = action->target;
        at += 1 + action->skip;
    }
    return (uint32_t)state;
}

uint32_t rx_tagged_run(const rx_tagged *tagged, const uint8_t *token, uint32_t size,
                       uint32_t *registers)
{
    uint32_t end = run_from(tagged, tagged->start, token, size, registers);
    return end == RX_STATE_FAILED ? run_from(tagged, tagged->second_start, token, size, registers)
                                  : end;
}
