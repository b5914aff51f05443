/* A set of literals as its kernels read it: the tables of their grams. literal_set.h builds it. */
#ifndef RX_FILTER_GRAMS_H
#define RX_FILTER_GRAMS_H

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

#endif
