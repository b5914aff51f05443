/* Searches a text for many literals at once.
 *
 * Each literal is known by its gram: the four bytes in a row that seem the rarest, or all of it if
 * it is shorter. A kernel goes through the text and lists the places at which some gram may stand.
 * There the gram's hash leads to a few literals, each of which one vector compares. */
#ifndef RX_FILTER_LITERAL_SET_H
#define RX_FILTER_LITERAL_SET_H

#include "regex/literals.h"
#include "support/arena.h"
#include "support/simd/cpu.h"

#include <string.h>

enum {
    RX_GRAM_BYTES = 4,
    RX_PAIR_HASH_BITS = 12,
    RX_FEW_LITERALS = 40 /* that the kernel of nibbles can tell apart */
};

typedef struct rx_literal_set rx_literal_set;

/* Bit i of `mask` is set if a gram may start at `at` + i. At the end of the text there is none. */
typedef struct rx_suspects {
    size_t at;
    uint64_t mask;
} rx_suspects;

/* Finds the next suspects, in steps of 64 bytes from `at`. */
typedef rx_suspects rx_suspects_fn(const rx_literal_set *set, const uint8_t *text, size_t size,
                                   size_t at);

typedef struct rx_literal_entry {
    rx_literal literal;
    uint32_t gram_offset;
    uint32_t next; /* 1 + the next entry of its chain, or 0 */
} rx_literal_entry;

/* Immutable. Literals are numbered in the order in which they were given. */
struct rx_literal_set {
    rx_suspects_fn *find_suspects;
    uint32_t count;
    bool has_short; /* literals, of fewer bytes than a gram */

    uint8_t gram[RX_GRAM_BYTES], gram_fold[RX_GRAM_BYTES]; /* of a lone literal */

    /* For few literals, which share the eight bits of a byte: those whose gram can have this low or
     * high nibble at this place. */
    uint8_t low_nibbles[RX_GRAM_BYTES][16], high_nibbles[RX_GRAM_BYTES][16];

    /* For many: 1 at the hash of each gram, and of the first two bytes of each short literal. */
    const uint8_t *has_gram, *has_pair;
    unsigned gram_shift;

    const rx_literal_entry *entries;
    const uint32_t *chains; /* [hash of a gram]: 1 + its first entry, or 0 */
    unsigned chain_shift;
    uint32_t short_chains[256]; /* [first byte | 0x20] */
};

/* Both hashes ignore case. They have 32 bits, of which the highest are the best. */
static inline uint32_t rx_hash_gram(const uint8_t *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return (word | 0x20202020U) * 0x9E3779B1U;
}

static inline uint32_t rx_hash_pair(const uint8_t *bytes)
{
    uint16_t pair;
    memcpy(&pair, bytes, sizeof pair);
    return (pair | 0x2020U) * 0x9E3779B1U;
}

/* False when memory runs out. */
bool rx_literal_set_build(rx_literal_set *set, const rx_literal *literals, uint32_t count,
                          rx_cpu_level cpu, rx_arena *arena);

/* The slow path of the next function, which goes on from the first suspects. */
size_t rx_literal_set_confirm(const rx_literal_set *set, const uint8_t *text, size_t size,
                              rx_suspects some);

/* The first place at which the gram of a literal that the text holds begins, or else `size`. */
static inline size_t rx_literal_set_find(const rx_literal_set *set, const uint8_t *text,
                                         size_t size)
{
    rx_suspects some = set->find_suspects(set, text, size, 0);
    return some.mask != 0 ? rx_literal_set_confirm(set, text, size, some) : size;
}

/* For each literal n that the text holds, it sets `seen[n]`, which must be 0, to 1 + a place within
 * its first occurrence, and lists n in `found`, in the order of those places. Returns their count.
 * `found` has room for one more than all the literals. */
uint32_t rx_literal_set_find_all(const rx_literal_set *set, const uint8_t *text, uint32_t size,
                                 uint32_t *seen, uint32_t *found);

#endif
