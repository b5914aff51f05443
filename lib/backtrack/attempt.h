/* The interpreter of the backtracker's code: one attempt at a match, from one start. */
#ifndef RX_BACKTRACK_ATTEMPT_H
#define RX_BACKTRACK_ATTEMPT_H

#include "backtrack/state.h"

/* Tries `search->start`, and after each failure moves it on, as far as `last_start`. */
rx_attempt_outcome rx_attempt(rx_backtracker *backtracker, rx_pattern_search *search,
                              uint32_t last_start);

/* The first place from `at` on at which a match can start, or RX_NO_PLACE. */
static inline uint32_t rx_next_start(const rx_bytecode *pattern, rx_subject text, uint32_t at)
{
    if (pattern->anchored || at > text.size)
        return at == 0 && pattern->starts[rx_symbol_at(text, 0)] ? 0 : RX_NO_PLACE;
    if (pattern->prefix)
        return rx_seek_string(pattern->prefix, NULL, text, at, &at);
    while (pattern->least_start > 0 && at + RX_VECTOR_BYTES <= text.size) {
        uint64_t near = rx_vector_bits(rx_vector_in_range(
            rx_vector_load(text.bytes + at), pattern->least_start, pattern->most_start));
        for (; near != 0; near &= near - 1)
            if (pattern->starts[text.bytes[at + (uint32_t)__builtin_ctzll(near)]])
                return at + (uint32_t)__builtin_ctzll(near);
        at += RX_VECTOR_BYTES;
    }
    for (; at < text.size; at++)
        if (pattern->starts[text.bytes[at]] && rx_character_start(text, at) == at)
            return at;
    return pattern->starts[RX_WAYS_AT_END] ? at : RX_NO_PLACE;
}

#endif
