#include "filter/literal_set.h"

#include "filter/kernel.h"
#include "support/array.h"

enum {
    GROUPS = 8,
    LEAST_GRAM_BITS = 12,
    MOST_GRAM_BITS = 18,
    SPARE_GRAM_BITS = 7, /* so that about one place in 2 to the 7th is a suspect by chance */
    RARITY_PER_SHARER = 2
};

/* ---- Kernels ---- */

RX_SIMD_INLINE uint64_t places_by_hash(const rx_literal_set *set, const uint8_t *bytes,
                                       bool has_short)
{
    const uint8_t *has_gram = set->has_gram;
    const uint8_t *has_pair = set->has_pair;
    const unsigned shift = set->gram_shift;
    uint64_t mask = 0;
    for (size_t at = 0; at < RX_MASK_BYTES; at += 8) {
        uint64_t eight = 0;
#pragma GCC unroll 8
        for (size_t i = 8; i-- > 0;) {
            uint8_t is_suspect = has_gram[rx_hash_gram(bytes + at + i) >> shift];
            if (has_short)
                is_suspect |= has_pair[rx_hash_pair(bytes + at + i) >> (32 - RX_PAIR_HASH_BITS)];
            eight = 2 * eight + is_suspect;
        }
        mask |= eight << at;
    }
    return mask;
}

static uint64_t places_of_long(const rx_literal_set *set, const uint8_t *bytes)
{
    return places_by_hash(set, bytes, false);
}

static uint64_t places_of_any(const rx_literal_set *set, const uint8_t *bytes)
{
    return places_by_hash(set, bytes, true);
}

static rx_suspects suspects_by_hash(const rx_literal_set *set, const uint8_t *text, size_t size,
                                    size_t at)
{
    return rx_find_suspects(set, text, size, at, set->has_short ? places_of_any : places_of_long);
}

static rx_suspects suspects_of_one(const rx_literal_set *set, const uint8_t *text, size_t size,
                                   size_t at)
{
    return rx_find_suspects(set, text, size, at, rx_places_of_one);
}

#if RX_VECTOR_HAS_LOOK_UP
static rx_suspects suspects_by_nibbles(const rx_literal_set *set, const uint8_t *text, size_t size,
                                       size_t at)
{
    return rx_find_suspects(set, text, size, at, rx_places_by_nibbles);
}
#endif

static rx_suspects_fn *kernel_for(uint32_t count, rx_cpu_level cpu)
{
    if (count > RX_FEW_LITERALS)
        return suspects_by_hash;
#ifdef __x86_64__
    if (cpu == RX_CPU_AVX512)
        return count == 1 ? rx_suspects_of_one_avx512 : rx_suspects_by_nibbles_avx512;
    if (cpu == RX_CPU_AVX2)
        return count == 1 ? rx_suspects_of_one_avx2 : rx_suspects_by_nibbles_avx2;
#endif
    (void)cpu;
    if (count == 1)
        return suspects_of_one;
#if RX_VECTOR_HAS_LOOK_UP
    return suspects_by_nibbles;
#else
    return suspects_by_hash;
#endif
}

/* ---- Building ---- */

typedef struct tables {
    rx_literal_entry *entries;
    uint32_t *chains, *chain_sizes;
    uint8_t *has_gram, *has_pair;
} tables;

/* A gram that other literals have already makes their chain longer. */
static uint32_t choose_gram(const rx_literal_set *set, const tables *t, const rx_literal *literal)
{
    uint32_t best = 0;
    int64_t best_score = INT64_MIN;
    for (uint32_t at = 0; at + RX_GRAM_BYTES <= literal->size; at++) {
        uint32_t sharers = t->chain_sizes[rx_hash_gram(literal->bytes + at) >> set->chain_shift];
        int64_t score = -RARITY_PER_SHARER * (int64_t)sharers;
        for (uint32_t i = at; i < at + RX_GRAM_BYTES; i++)
            score += rx_byte_rarity(literal->bytes[i]);
        if (score > best_score) {
            best = at;
            best_score = score;
        }
    }
    return best;
}

/* Short literals take any byte at their last places, so they keep to a group of their own. */
static void add_nibbles(rx_literal_set *set, const rx_literal_entry *entry, uint32_t number)
{
    const rx_literal *literal = &entry->literal;
    unsigned group = number % (GROUPS - set->has_short);
    if (literal->size < RX_GRAM_BYTES && set->count >= GROUPS)
        group = GROUPS - 1;
    for (uint32_t i = 0, at = entry->gram_offset; i < RX_GRAM_BYTES; i++, at++) {
        for (unsigned nibble = 0; nibble < 16; nibble++) {
            if ((nibble | (literal->fold[at] & 0x0F)) == (literal->bytes[at] & 0x0FU))
                set->low_nibbles[i][nibble] |= (uint8_t)(1U << group);
            if ((nibble | literal->fold[at] >> 4) == literal->bytes[at] >> 4U)
                set->high_nibbles[i][nibble] |= (uint8_t)(1U << group);
        }
    }
}

static void add_entry(rx_literal_set *set, const tables *t, const rx_literal *literal,
                      uint32_t number)
{
    rx_literal_entry *entry = &t->entries[number];
    *entry = (rx_literal_entry){*literal, choose_gram(set, t, literal), 0};
    uint32_t *chain = &set->short_chains[literal->bytes[0] | 0x20];
    if (literal->size >= RX_GRAM_BYTES) {
        uint32_t hash = rx_hash_gram(literal->bytes + entry->gram_offset);
        t->has_gram[hash >> set->gram_shift] = 1;
        t->chain_sizes[hash >> set->chain_shift]++;
        chain = &t->chains[hash >> set->chain_shift];
    }
    for (unsigned second = 0; literal->size < RX_GRAM_BYTES && second < 256; second++) {
        uint8_t pair[] = {literal->bytes[0], (uint8_t)second};
        if ((second | literal->fold[1]) == literal->bytes[1])
            t->has_pair[rx_hash_pair(pair) >> (32 - RX_PAIR_HASH_BITS)] = 1;
    }
    entry->next = *chain;
    *chain = number + 1;
    memcpy(set->gram, literal->bytes + entry->gram_offset, RX_GRAM_BYTES);
    memcpy(set->gram_fold, literal->fold + entry->gram_offset, RX_GRAM_BYTES);
    if (set->count <= RX_FEW_LITERALS)
        add_nibbles(set, entry, number);
}

bool rx_literal_set_build(rx_literal_set *set, const rx_literal *literals, uint32_t count,
                          rx_cpu_level cpu, rx_arena *arena)
{
    unsigned chain_bits = 4;
    while (chain_bits < 30 && UINT32_C(1) << chain_bits < 2 * (uint64_t)count)
        chain_bits++;
    unsigned gram_bits =
        RX_MIN(RX_MAX(chain_bits - 1 + SPARE_GRAM_BITS, LEAST_GRAM_BITS), MOST_GRAM_BITS);
    tables t = {RX_NEW(arena, rx_literal_entry, count),
                RX_NEW(arena, uint32_t, (size_t)1 << chain_bits),
                RX_NEW(arena, uint32_t, (size_t)1 << chain_bits),
                RX_NEW(arena, uint8_t, (size_t)1 << gram_bits),
                RX_NEW(arena, uint8_t, 1 << RX_PAIR_HASH_BITS)};
    if (!t.entries || !t.chains || !t.chain_sizes || !t.has_gram || !t.has_pair)
        return false;
    *set = (rx_literal_set){.find_suspects = kernel_for(count, cpu),
                            .count = count,
                            .has_gram = t.has_gram,
                            .has_pair = t.has_pair,
                            .gram_shift = 32 - gram_bits,
                            .entries = t.entries,
                            .chains = t.chains,
                            .chain_shift = 32 - chain_bits};
    for (uint32_t i = 0; i < count; i++)
        set->has_short |= literals[i].size < RX_GRAM_BYTES;
    for (uint32_t i = 0; i < count; i++)
        add_entry(set, &t, &literals[i], i);
    return true;
}

/* ---- Searching ---- */

/* Whether the text holds the literal, with its gram at this place. */
static inline bool is_at(const rx_literal_entry *entry, const uint8_t *text, size_t size, size_t at)
{
    const rx_literal *literal = &entry->literal;
    if (at < entry->gram_offset)
        return false;
    at -= entry->gram_offset;
    if (at + RX_LONGEST_LITERAL <= size) {
        uint64_t found[2], fold[2], wanted[2];
        memcpy(found, text + at, sizeof found);
        memcpy(fold, literal->fold, sizeof fold);
        memcpy(wanted, literal->bytes, sizeof wanted);
        return (((found[0] | fold[0]) ^ wanted[0]) | ((found[1] | fold[1]) ^ wanted[1])) == 0;
    }
    for (uint32_t i = 0; i < literal->size; i++)
        if (at + i >= size || (text[at + i] | literal->fold[i]) != literal->bytes[i])
            return false;
    return true;
}

/* The first entry from `link` on in its chain that is at this place, plus 1, or 0. */
static inline uint32_t next_at(const rx_literal_set *set, uint32_t link, const uint8_t *text,
                               size_t size, size_t at)
{
    while (link != 0 && !is_at(&set->entries[link - 1], text, size, at))
        link = set->entries[link - 1].next;
    return link;
}

static inline uint32_t long_chain(const rx_literal_set *set, const uint8_t *text, size_t size,
                                  size_t at)
{
    return at + RX_GRAM_BYTES <= size ? set->chains[rx_hash_gram(text + at) >> set->chain_shift]
                                      : 0;
}

size_t rx_literal_set_confirm(const rx_literal_set *set, const uint8_t *text, size_t size,
                              rx_suspects some)
{
    for (; some.mask != 0; some = set->find_suspects(set, text, size, some.at + RX_MASK_BYTES)) {
        for (uint64_t mask = some.mask; mask != 0; mask &= mask - 1) {
            size_t at = some.at + (size_t)__builtin_ctzll(mask);
            if (next_at(set, long_chain(set, text, size, at), text, size, at) != 0 ||
                next_at(set, set->short_chains[text[at] | 0x20], text, size, at) != 0)
                return at;
        }
    }
    return size;
}

typedef struct finds {
    uint32_t *seen, *found;
    uint32_t count;
} finds;

static inline void list_chain(const rx_literal_set *set, uint32_t link, const uint8_t *text,
                              size_t size, size_t at, finds *all)
{
    for (; (link = next_at(set, link, text, size, at)) != 0; link = set->entries[link - 1].next) {
        uint32_t before = all->seen[link - 1];
        all->found[all->count] = link - 1;
        all->count += before == 0;
        all->seen[link - 1] = before != 0 ? before : (uint32_t)at + 1;
    }
}

uint32_t rx_literal_set_find_all(const rx_literal_set *set, const uint8_t *text, uint32_t size,
                                 uint32_t *seen, uint32_t *found)
{
    finds all = {.count = 0};
    all.seen = seen;
    all.found = found;
    for (rx_suspects some = set->find_suspects(set, text, size, 0); some.mask != 0;
         some = set->find_suspects(set, text, size, some.at + RX_MASK_BYTES)) {
        for (uint64_t mask = some.mask; mask != 0; mask &= mask - 1) {
            size_t at = some.at + (size_t)__builtin_ctzll(mask);
            list_chain(set, long_chain(set, text, size, at), text, size, at, &all);
            list_chain(set, set->short_chains[text[at] | 0x20], text, size, at, &all);
        }
    }
    return all.count;
}
