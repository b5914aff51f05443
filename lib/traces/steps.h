/* The steps of a trace, for one width of vectors (support/simd/masks.h). */
#ifndef RX_TRACES_STEPS_H
#define RX_TRACES_STEPS_H

#include "support/simd/masks.h"
#include "traces/cursors.h"

/* A mask of the bytes at which a run or a seek stops. */
RX_SIMD_INLINE uint64_t find_stops(const rx_trace_step *step, bool seeks, const uint8_t *text,
                                   size_t width)
{
    uint64_t mask = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < width; at += RX_VECTOR_BYTES) {
        rx_vector bytes = rx_vector_load(text + at);
#if RX_VECTOR_HAS_LOOK_UP
        static const uint8_t bit_of[16] = {1, 2, 4, 8, 16, 32, 64, 128};
        rx_vector bits =
            rx_vector_look_up(step->nibbles, bytes & 15) & rx_vector_look_up(bit_of, bytes >> 4);
        rx_vector stops = rx_vector_equal(bits, 0) ^ (uint8_t)step->bytes.words[2];
#else
        rx_vector stops = bytes;
        for (size_t i = 0; i < RX_VECTOR_BYTES; i++)
            stops[i] = rx_byteset_has(&step->bytes, text[at + i]) ? 0 : 0xFF;
#endif
        if (seeks)
            stops |= rx_vector_equal(bytes, step->pair[0]) &
                     rx_vector_equal(rx_vector_load(text + at + step->gap), step->pair[1]);
        mask |= rx_vector_bits(stops) << at;
    }
    return mask;
}

/* The distance to the first stop. It looks no further than the window unless the step has no bound,
 * nor much further than `left`. */
RX_SIMD_INLINE uint32_t measure(const rx_trace_step *step, bool seeks, const uint8_t *text,
                                int64_t left)
{
    enum { HALF = RX_MASK_BYTES / 2 };
    if (step->window == HALF)
        return (uint32_t)rx_mask_first(find_stops(step, seeks, text, HALF), HALF);
    size_t length = 0;
    for (size_t at = 0; at < step->window; at += RX_MASK_BYTES) {
        uint64_t stops = find_stops(step, seeks, text + at, RX_MASK_BYTES);
        length += rx_mask_first(stops, RX_MASK_BYTES) & -(size_t)(length == at);
    }
    size_t more = length == step->window && step->longest == RX_UNBOUNDED ? RX_MASK_BYTES : 0;
    for (; more == RX_MASK_BYTES && (int64_t)length <= left; length += more)
        more = rx_mask_first(find_stops(step, seeks, text + length, RX_MASK_BYTES), RX_MASK_BYTES);
    return (uint32_t)length;
}

RX_SIMD_INLINE void take_run(const rx_trace_step *step, const uint8_t *text, rx_trace_cursors *c,
                             bool has_placeholder)
{
    bool is_outside = has_placeholder && !rx_byteset_has(&step->bytes, step->placeholder);
    for (size_t i = 0; i < c->count; i++) {
        const uint8_t *from = text + c->at[i];
        uint32_t length = measure(step, false, from, (int64_t)c->end[i] - c->at[i]);
        if (has_placeholder) {
            length += is_outside & (*from == step->placeholder);
            c->is_placeholder[i] = (length == 1) & (*from == step->placeholder);
        }
        c->failed[i] |= length - step->shortest > step->longest - step->shortest;
        c->at[i] += length;
    }
}

RX_SIMD_INLINE void take_seek_or_rest(const rx_trace_step *step, const uint8_t *text,
                                      rx_trace_cursors *c, bool seeks)
{
    for (size_t i = 0; i < c->count; i++) {
        int64_t left = (int64_t)c->end[i] - c->at[i];
        int64_t length = (seeks ? measure(step, true, text + c->at[i], left) : left) - step->back;
        c->failed[i] |= (length < step->shortest) | (length > step->longest);
        c->at[i] += (uint32_t)RX_MAX(length, 0);
    }
}

RX_SIMD_INLINE void take_box(const rx_trace_step *step, const uint8_t *text, rx_trace_cursors *c)
{
    for (size_t at = 0; at < step->longest; at += RX_VECTOR_BYTES) {
        rx_vector least = rx_vector_load(step->least + at);
        rx_vector span = rx_vector_load(step->most + at) - least;
        uint32_t places = (uint32_t)((UINT64_C(1) << (step->longest - at)) - 1);
        for (size_t i = 0; i < c->count; i++) {
            rx_vector outside = (rx_vector)(rx_vector_load(text + c->at[i] + at) - least > span);
            c->failed[i] |= (uint32_t)rx_vector_bits(outside) & places;
        }
    }
    for (size_t i = 0; i < RX_TRACE_GROUP; i++)
        c->at[i] += step->longest;
}

/* Leaves in `rejected` whether each line's walk fails. Several lines go side by side, since each
 * step of a walk waits for the one before. */
RX_SIMD_INLINE void take_walk(const rx_trace *trace, const rx_trace_step *step, const uint8_t *text,
                              const rx_trace_cursors *c, uint32_t *rejected)
{
    enum { TOGETHER = 4 };
    const uint16_t *next = trace->walks.items;
    for (size_t first = 0; first < c->count; first += TOGETHER) {
        const uint8_t *from[TOGETHER];
        size_t state[TOGETHER];
#pragma GCC unroll 4
        for (size_t i = 0; i < TOGETHER; i++) {
            from[i] = text + c->at[RX_MIN(first + i, c->count - 1)];
            state[i] = step->walk_start;
        }
        for (uint64_t places = step->walked; places != 0; places &= places - 1) {
#pragma GCC unroll 4
            for (size_t i = 0; i < TOGETHER; i++)
                state[i] = next[state[i] + from[i][__builtin_ctzll(places)]];
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < TOGETHER; i++)
            rejected[first + i] = state[i] != RX_WALK_ACCEPTS;
    }
}

RX_SIMD_INLINE void take_step(const rx_trace *trace, const rx_trace_step *shared,
                              const uint8_t *text, rx_trace_cursors *restrict c)
{
    /* A copy, which the compiler knows that no store changes. */
    const rx_trace_step step = *shared;
    uint32_t rejected[RX_TRACE_GROUP];
    if (step.walked)
        take_walk(trace, &step, text, c, rejected);
    if (step.type == RX_STEP_BOX)
        take_box(&step, text, c);
    else if (step.type == RX_STEP_REST)
        take_seek_or_rest(&step, text, c, false);
    else if (step.type == RX_STEP_SEEK)
        take_seek_or_rest(&step, text, c, true);
    else if (step.placeholder)
        take_run(&step, text, c, true);
    else
        take_run(&step, text, c, false);
    for (size_t i = 0; step.walked && i < c->count; i++)
        c->failed[i] |= step.placeholder ? rejected[i] & !c->is_placeholder[i] : rejected[i];
}

#endif
