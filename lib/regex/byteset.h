/* Sets of bytes. */
#ifndef RX_REGEX_BYTESET_H
#define RX_REGEX_BYTESET_H

#include <stdbool.h>
#include <stdint.h>

typedef struct rx_byteset {
    uint64_t words[4];
} rx_byteset;

static inline bool rx_byteset_has(const rx_byteset *set, unsigned byte)
{
    return (set->words[byte / 64] >> (byte % 64)) & 1;
}

static inline void rx_byteset_add(rx_byteset *set, unsigned byte)
{
    set->words[byte / 64] |= UINT64_C(1) << (byte % 64);
}

static inline void rx_byteset_add_range(rx_byteset *set, unsigned first, unsigned last)
{
    for (unsigned byte = first; byte <= last; byte++)
        rx_byteset_add(set, byte);
}

static inline void rx_byteset_add_all(rx_byteset *set, const rx_byteset *other)
{
    for (unsigned i = 0; i < 4; i++)
        set->words[i] |= other->words[i];
}

static inline unsigned rx_byteset_count(const rx_byteset *set)
{
    unsigned count = 0;
    for (unsigned i = 0; i < 4; i++)
        count += (unsigned)__builtin_popcountll(set->words[i]);
    return count;
}

#endif
