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

static inline void rx_byteset_remove(rx_byteset *set, unsigned byte)
{
    set->words[byte / 64] &= ~(UINT64_C(1) << (byte % 64));
}

static inline bool rx_byteset_is_empty(const rx_byteset *set)
{
    return (set->words[0] | set->words[1] | set->words[2] | set->words[3]) == 0;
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

/* Keeps the bytes that are in `other`, or else those that are not. */
static inline void rx_byteset_keep(rx_byteset *set, const rx_byteset *other, bool inside)
{
    uint64_t flip = inside ? 0 : UINT64_MAX;
    for (unsigned i = 0; i < 4; i++)
        set->words[i] &= other->words[i] ^ flip;
}

static inline rx_byteset rx_all_bytes(void)
{
    return (rx_byteset){{UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX}};
}

/* The least byte of the set from `from` on, or 256 if there is none. */
static inline unsigned rx_byteset_next(const rx_byteset *set, unsigned from)
{
    for (; from < 256; from = (from | 63) + 1) {
        uint64_t rest = set->words[from / 64] >> (from % 64);
        if (rest != 0)
            return from + (unsigned)__builtin_ctzll(rest);
    }
    return 256;
}

static inline unsigned rx_byteset_count(const rx_byteset *set)
{
    unsigned count = 0;
    for (unsigned i = 0; i < 4; i++)
        count += (unsigned)__builtin_popcountll(set->words[i]);
    return count;
}

#endif
