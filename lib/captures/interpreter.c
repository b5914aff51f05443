/* Two kinds of state are quick. In most of those that check their bytes, an edge only changes the
 * state: that is one load from `steps`, and no branch on the byte. And most states that trust their
 * bytes pass a field and note where it ends: that is one vector, and needs only their routine.
 *
 * With many rules a run waits mostly for the cache. So it never reads the large table of edges, but
 * one small list of the distinct deeds. */
#include "captures/interpreter.h"

#include <stdlib.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { STEP, LEAP, LOOP_BY_BYTES, LOOP_BY_VECTORS };

/* Runs of digits or blanks are too short to repay leaving the steps for them. */
enum { LEAST_LOOP_BYTES = 20, VECTOR_BYTES = 16 };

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

static rx_deed deed_of(const rx_tagged *tagged, rx_tagged_edge edge)
{
    rx_deed deed = {.target = edge.target, .skip = (uint16_t)edge.skip};
    size_t count;
    const rx_move *moves = rx_tagged_moves(tagged, edge.moves, &count);
    for (size_t i = 0; i < count; i++) {
        if (i == RX_EXIT_STORES || moves[i].from != RX_HERE || moves[i].to > UINT16_MAX)
            return (rx_deed){
                .target = edge.target, .skip = (uint16_t)edge.skip, .moves = edge.moves};
        deed.stores[i] = (uint16_t)moves[i].to;
    }
    return deed;
}

static bool find_one_exit(const rx_tagged *tagged, uint32_t state, rx_routine *routine)
{
    const rx_tagged_edge *row = rx_tagged_row(tagged, state);
    rx_tagged_edge exit = row[tagged->classes.of[routine->stops[0]]];
    for (uint32_t i = 0; i < tagged->classes.count; i++)
        if (!only_leads_to(row[i], state) && !rx_tagged_same_edge(row[i], exit))
            return false;
    routine->exit = deed_of(tagged, exit);
    return true;
}

static void plan_routine(const rx_tagged *tagged, uint32_t state, rx_routine *routine)
{
    unsigned looping = 0;
    unsigned ranges = find_stops(tagged, state, routine, &looping);
    bool suits_vectors = ranges > 0 && ranges <= RX_STOP_RANGES;
    bool leaps = tagged->states.items[state].leaps;
    routine->has_one_exit = suits_vectors && !leaps && find_one_exit(tagged, state, routine);
    uint16_t final_moves = tagged->states.items[state].final_moves;
    if (final_moves != RX_NOT_FINAL)
        routine->end = deed_of(tagged, (rx_tagged_edge){RX_STATE_DONE, final_moves, 0});
    if (leaps)
        routine->arrival = LEAP;
    else if ((routine->has_one_exit && looping > 0) || looping >= LEAST_LOOP_BYTES)
        routine->arrival = suits_vectors ? LOOP_BY_VECTORS : LOOP_BY_BYTES;
}

static relex_status fill_steps(rx_tagged *tagged, uint32_t state, rx_interner *known_deeds)
{
    for (uint32_t i = 0; i < tagged->classes.count; i++) {
        rx_tagged_edge edge = rx_tagged_row(tagged, state)[i];
        size_t step = edge.target;
        if (!only_leads_to(edge, edge.target) || edge.target < RX_STATE_FIRST ||
            (edge.target != state && tagged->routines[edge.target].arrival != STEP)) {
            uint32_t deed = rx_intern(known_deeds, &edge, sizeof edge);
            if (deed == RX_NO_ID ||
                (deed == tagged->deeds.count && !RX_PUSH(&tagged->deeds, deed_of(tagged, edge))))
                return RELEX_ERROR_MEMORY;
            step = tagged->states.count + deed;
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
    rx_interner known_deeds = {0};
    relex_status status = RELEX_OK;
    for (uint32_t state = RX_STATE_FIRST; status == RELEX_OK && state < count; state++)
        status = fill_steps(tagged, state, &known_deeds);
    rx_interner_free(&known_deeds);
    tagged->bytes = sizeof *tagged + (count << tagged->step_shift) * sizeof *tagged->steps +
                    count * sizeof(rx_routine) + tagged->states.capacity * sizeof(rx_tagged_state) +
                    tagged->edges.capacity * sizeof(rx_tagged_edge) +
                    tagged->deeds.capacity * sizeof(rx_deed) +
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
#ifdef __SSE2__
static inline uint32_t find_stop(const rx_routine *routine, const uint8_t *token, uint32_t at,
                                 uint32_t size)
{
    if (size < VECTOR_BYTES)
        return find_stop_by_bytes(routine, token, at, size);
    /* Each byte is doubled twice, so that one shuffle spreads it over a vector. */
    __m128i both = _mm_loadl_epi64((const __m128i *)routine->stops);
    both = _mm_unpacklo_epi8(both, both);
    const __m128i stops = _mm_unpacklo_epi16(both, both);
    const __m128i spans = _mm_unpackhi_epi16(both, both);
#define BEYOND_RANGE(bytes, i)                                                                     \
    _mm_subs_epu8(_mm_sub_epi8(bytes, _mm_shuffle_epi32(stops, 0x55 * (i))),                       \
                  _mm_shuffle_epi32(spans, 0x55 * (i)))
    while (at < size) {
        uint32_t from = RX_MIN(at, size - VECTOR_BYTES);
        __m128i bytes = _mm_loadu_si128((const __m128i *)(token + from));
        __m128i least = _mm_min_epu8(_mm_min_epu8(BEYOND_RANGE(bytes, 0), BEYOND_RANGE(bytes, 1)),
                                     _mm_min_epu8(BEYOND_RANGE(bytes, 2), BEYOND_RANGE(bytes, 3)));
        unsigned found = (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(least, _mm_setzero_si128()));
        if ((found >>= at - from) != 0)
            return at + (uint32_t)__builtin_ctz(found);
        at = from + VECTOR_BYTES;
    }
#undef BEYOND_RANGE
    return at;
}
#else
#define find_stop find_stop_by_bytes
#endif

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
    uint32_t landing = size; /* it only falls, so all leaps together read a byte once */
    for (uint32_t at = 0; state >= RX_STATE_FIRST;) {
        const rx_routine *routine = &tagged->routines[state];
        note_visit(visited, state);
        if (routine->arrival == LOOP_BY_VECTORS) {
            at = find_stop(routine, token, at, size);
        } else if (routine->arrival == LEAP) {
            const rx_byteset *set = &tagged->states.items[state].leap_set;
            while (landing > at && !rx_byteset_has(set, token[landing - 1]))
                landing--;
            at = RX_MAX(at, landing);
        } else if (routine->arrival == LOOP_BY_BYTES) {
            while (at < size && steps[state << shift | class_of[token[at]]] == state)
                at++;
        }

        const rx_deed *deed = &routine->exit;
        if (!routine->has_one_exit) {
            size_t step = state_count;
            for (;
                 at < size && (step = (steps + class_of[token[at]])[state << shift]) < state_count;
                 at++)
                note_visit(visited, state = step);
            deed = at < size ? &tagged->deeds.items[step - state_count] : NULL;
            routine = &tagged->routines[state];
        }
        if (at > size)
            return RX_STATE_FAILED;
        if (at == size)
            deed = &routine->end;
#pragma GCC unroll 4
        for (unsigned i = 0; i < RX_EXIT_STORES; i++)
            registers[deed->stores[i]] = at;
        make_moves(tagged, deed->moves, at, registers);
        state = deed->target;
        at += 1 + deed->skip;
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
