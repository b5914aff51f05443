/* Most steps only change the state, and take one load and no branch that depends on the byte. Such
 * a step is the place of its target's row. Any other is ELABORATE, and looks at its edge. */
#include "captures/interpreter.h"

#include <stdlib.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#define ELABORATE UINT32_MAX

/* What a run does when it comes to a state. */
enum { STEP, LEAP, LOOP_BY_BYTES, LOOP_BY_VECTORS };

/* Runs of digits or blanks are too short to repay the misprediction at their end. */
enum { LEAST_LOOP_BYTES = 20, VECTOR_BYTES = 16 };

static bool stays(rx_tagged_edge edge, uint32_t state)
{
    return rx_tagged_same_edge(edge, (rx_tagged_edge){(uint16_t)state, RX_NO_MOVES, 0});
}

static void plan_arrival(const rx_tagged *tagged, uint32_t state, uint32_t *row)
{
    uint8_t stops[RX_STOP_RANGES] = {0};
    uint8_t spans[RX_STOP_RANGES] = {0};
    unsigned ranges = 0;
    unsigned looping = 0;
    bool in_range = false;
    for (unsigned byte = 0; byte < 256; byte++) {
        bool stop = !stays(rx_tagged_row(tagged, state)[tagged->classes.of[byte]], state);
        looping += !stop;
        ranges += stop && !in_range;
        if (stop && ranges <= RX_STOP_RANGES && in_range)
            spans[ranges - 1]++;
        else if (stop && ranges <= RX_STOP_RANGES)
            memset(stops + ranges - 1, (int)byte, RX_STOP_RANGES - ranges + 1);
        in_range = stop;
    }
    memcpy(row + RX_ROW_STOPS, stops, sizeof stops);
    memcpy(row + RX_ROW_SPANS, spans, sizeof spans);
    row[RX_ROW_ARRIVAL] = tagged->states.items[state].leaps        ? LEAP
                          : looping < LEAST_LOOP_BYTES             ? STEP
                          : ranges == 0 || ranges > RX_STOP_RANGES ? LOOP_BY_BYTES
                                                                   : LOOP_BY_VECTORS;
}

bool rx_tagged_lay_out(rx_tagged *tagged)
{
    uint32_t width = rx_tagged_row_words(tagged);
    uint32_t *rows = tagged->rows = calloc(tagged->states.count * width, sizeof *rows);
    if (!rows)
        return false;
    for (uint32_t state = RX_STATE_FIRST; state < tagged->states.count; state++) {
        rows[state * width + RX_ROW_VISITED] = !tagged->whole;
        rows[state * width + RX_ROW_STATE] = state;
        plan_arrival(tagged, state, rows + state * width);
    }
    for (uint32_t state = RX_STATE_FIRST; state < tagged->states.count; state++) {
        for (uint32_t i = 0; i < tagged->classes.count; i++) {
            rx_tagged_edge edge = rx_tagged_row(tagged, state)[i];
            bool plain =
                stays(edge, edge.target) && edge.target >= RX_STATE_FIRST &&
                (edge.target == state || rows[edge.target * width + RX_ROW_ARRIVAL] == STEP);
            rows[state * width + RX_ROW_STEPS + i] = plain ? edge.target * width : ELABORATE;
        }
    }
    tagged->bytes = sizeof *tagged + tagged->states.count * width * sizeof *rows +
                    tagged->states.capacity * sizeof(rx_tagged_state) +
                    tagged->edges.capacity * sizeof(rx_tagged_edge) +
                    tagged->moves.capacity * sizeof(rx_move);
    return true;
}

/* Passes whole vectors of bytes on which the state loops, and then up to the first that it does
 * not. */
static inline uint32_t loop_by_vectors(const uint32_t *row, const uint8_t *token, uint32_t at,
                                       uint32_t size)
{
#ifdef __SSE2__
    const uint8_t *stops = (const uint8_t *)(row + RX_ROW_STOPS);
    const uint8_t *spans = (const uint8_t *)(row + RX_ROW_SPANS);
    for (; at + VECTOR_BYTES <= size; at += VECTOR_BYTES) {
        __m128i bytes = _mm_loadu_si128((const __m128i *)(token + at));
        __m128i found = _mm_setzero_si128();
#pragma GCC unroll 4
        for (unsigned i = 0; i < RX_STOP_RANGES; i++) {
            __m128i above = _mm_sub_epi8(bytes, _mm_set1_epi8((char)stops[i]));
            __m128i capped = _mm_min_epu8(above, _mm_set1_epi8((char)spans[i]));
            found = _mm_or_si128(found, _mm_cmpeq_epi8(above, capped));
        }
        unsigned mask = (unsigned)_mm_movemask_epi8(found);
        if (mask != 0)
            return at + (uint32_t)__builtin_ctz(mask);
    }
#else
    (void)row, (void)token, (void)size;
#endif
    return at;
}

static inline void note_visit(uint32_t *row) /* NOLINT(readability-non-const-parameter) */
{
    if (!__atomic_load_n(&row[RX_ROW_VISITED], __ATOMIC_RELAXED))
        __atomic_store_n(&row[RX_ROW_VISITED], true, __ATOMIC_RELAXED);
}

static uint32_t run_from(const rx_tagged *tagged, uint32_t state, const uint8_t *token,
                         uint32_t size, uint32_t *registers)
{
    memset(registers + 1, 0xFF, tagged->tag_count * sizeof *registers); /* RX_UNSET */
    uint32_t *rows = tagged->rows;
    const uint32_t *steps = rows + RX_ROW_STEPS;
    const uint8_t *class_of = tagged->classes.of;
    uint32_t landing = size; /* it only falls, so all leaps together read a byte once */
    for (uint32_t at = 0; state >= RX_STATE_FIRST;) {
        uint32_t row = state * rx_tagged_row_words(tagged);
        uint32_t arrival = rows[row + RX_ROW_ARRIVAL];
        note_visit(rows + row);
        if (arrival == LEAP) {
            const rx_byteset *set = &tagged->states.items[state].leap_set;
            while (landing > at && !rx_byteset_has(set, token[landing - 1]))
                landing--;
            at = RX_MAX(at, landing);
        } else if (arrival != STEP) {
            at = arrival == LOOP_BY_VECTORS ? loop_by_vectors(rows + row, token, at, size) : at;
            while (at < size && steps[row + class_of[token[at]]] == row)
                at++;
        }
        for (uint32_t step; at < size && (step = (steps + class_of[token[at]])[row]) != ELABORATE;
             at++) {
            row = step;
            note_visit(rows + row);
        }

        state = rows[row + RX_ROW_STATE];
        rx_tagged_edge edge = {RX_STATE_DONE, 0, 0};
        if (at < size)
            edge = rx_tagged_row(tagged, state)[class_of[token[at]]];
        else if (at > size ||
                 (edge.moves = tagged->states.items[state].final_moves) == RX_NOT_FINAL)
            return RX_STATE_FAILED;
        if (edge.moves != RX_NO_MOVES) {
            size_t count;
            const rx_move *moves = rx_tagged_moves(tagged, edge.moves, &count);
            rx_make_moves(moves, count, at, registers, registers + tagged->register_count);
        }
        state = edge.target;
        at += 1 + edge.skip;
    }
    return state;
}

uint32_t rx_tagged_run(const rx_tagged *tagged, const uint8_t *token, uint32_t size,
                       uint32_t *registers)
{
    uint32_t end = run_from(tagged, tagged->start, token, size, registers);
    return end == RX_STATE_FAILED ? run_from(tagged, tagged->second_start, token, size, registers)
                                  : end;
}
