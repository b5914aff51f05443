#include "plan/profile.h"

rx_profile *rx_profile_new(uint32_t state_count, rx_arena *arena)
{
    return (rx_profile *)RX_NEW(arena, atomic_uint, 1 + (size_t)state_count);
}

size_t rx_profile_count(rx_profile *profile, const rx_dfa *dfa, uint32_t entry, const uint8_t *text,
                        size_t size, uint32_t *rule)
{
    size_t at = 0;
    size_t end = 1;
    *rule = 0;
    for (uint32_t state = dfa->start[entry]; at < size && state != RX_DEAD;) {
        state = rx_dfa_step(dfa, state, text[at++]);
        unsigned visits = atomic_load_explicit(&profile->visits[state], memory_order_relaxed);
        atomic_store_explicit(&profile->visits[state], visits + 1, memory_order_relaxed);
        if (dfa->accept[state] != 0) {
            *rule = dfa->accept[state];
            end = at;
        }
    }
    atomic_fetch_add_explicit(&profile->bytes, (unsigned)at, memory_order_relaxed);
    return end;
}
