/* UTF-8 is a trie: each byte narrows a block of code points to a 64th of it. The tree for a set
 * follows that trie, and the bytes after which the same suffixes follow share one branch. So a
 * set takes one letter for each distinct branch.
 *
 * Suffixes are interned, which makes "the same suffixes" a comparison of pointers. Overlong forms
 * and surrogates are never in the trie, so invalid UTF-8 matches nothing. */
#include "regex/encoder.h"

#include <stdlib.h>

enum { CONTINUATION = 0x80, CONTINUATION_BITS = 6, CONTINUATION_COUNT = 64 };

typedef struct branch {
    rx_byteset bytes;
    const rx_node *suffix;
} branch;

/* The first byte has the most branches: one for ASCII, and one for each of C2 to F4. */
typedef struct trie_fork {
    branch branches[CONTINUATION_COUNT];
    size_t count;
} trie_fork;

/* Where the node for a key is kept, until the next call; it holds NULL if the key is new. */
static const rx_node **cache_slot(rx_report *report, rx_node_cache *cache, const void *key,
                                  size_t size)
{
    if (report->stopped)
        return NULL;
    uint32_t id = rx_intern(&cache->keys, key, size);
    if (!rx_report_allocated(report, id != RX_NO_ID) ||
        (id == cache->nodes.count && !RX_APPEND(report, &cache->nodes, NULL)))
        return NULL;
    return &cache->nodes.items[id];
}

static void add_branch(trie_fork *fork, unsigned byte, const rx_node *suffix)
{
    if (!suffix)
        return;
    size_t i = 0;
    while (i < fork->count && fork->branches[i].suffix != suffix)
        i++;
    if (i == fork->count)
        fork->branches[fork->count++] = (branch){.suffix = suffix};
    rx_byteset_add(&fork->branches[i].bytes, byte);
}

static const rx_node *fork_node(rx_encoder *encoder, const trie_fork *fork)
{
    rx_report *report = encoder->report;
    const rx_node **slot =
        cache_slot(report, &encoder->by_branches, fork->branches, fork->count * sizeof(branch));
    if (!slot || *slot)
        return slot ? *slot : NULL;
    const rx_node *choices[CONTINUATION_COUNT];
    for (size_t i = 0; i < fork->count; i++) {
        const branch *way = &fork->branches[i];
        const rx_node *steps[] = {rx_node_bytes(report, &way->bytes), way->suffix};
        choices[i] =
            rx_node_list(report, RX_NODE_SEQUENCE, steps, way->suffix == rx_node_empty() ? 1 : 2);
    }
    return *slot = rx_node_list(report, RX_NODE_CHOICE, choices, fork->count);
}

/* The last `length` bytes of the set's characters from `least` on, within the block of code points
 * that starts at `base`. NULL if there are none. */
static const rx_node *suffix_node(rx_encoder *encoder, const rx_charset *set, uint32_t least,
                                  uint32_t base, unsigned length)
{
    uint32_t size = UINT32_C(1) << (CONTINUATION_BITS * length);
    uint32_t last = base + size - 1;
    const rx_range *range = rx_charset_seek(set, RX_MAX(base, least));
    if (!range || range->first > last || last < least)
        return NULL;
    if (length == 0)
        return rx_node_empty();

    bool whole = base >= least && range->first <= base && range->last >= last;
    const rx_node *suffix = NULL;
    trie_fork fork;
    fork.count = 0;
    for (unsigned i = 0; i < CONTINUATION_COUNT; i++) {
        if (i == 0 || !whole)
            suffix = suffix_node(encoder, set, least, base + i * (size / CONTINUATION_COUNT),
                                 length - 1);
        add_branch(&fork, CONTINUATION + i, suffix);
    }
    return fork_node(encoder, &fork);
}

static const rx_node *utf8_node(rx_encoder *encoder, rx_charset *set)
{
    static const struct {
        unsigned first_lead, lead_count;
        uint32_t least; /* below it, the form is overlong */
    } forms[] = {{0x00, 128, 0}, {0xC0, 32, 0x80}, {0xE0, 16, 0x800}, {0xF0, 5, 0x10000}};

    rx_range surrogates = {RX_FIRST_SURROGATE, RX_LAST_SURROGATE};
    rx_charset_subtract(set, &(rx_charset){.ranges = {&surrogates, 1, 1}});
    if (!rx_report_allocated(encoder->report, !set->failed))
        return NULL;
    trie_fork fork = {0};
    for (unsigned length = 0; length < RX_COUNT_OF(forms); length++)
        for (unsigned i = 0; i < forms[length].lead_count; i++)
            add_branch(&fork, forms[length].first_lead + i,
                       suffix_node(encoder, set, forms[length].least,
                                   i << (CONTINUATION_BITS * length), length));
    return fork_node(encoder, &fork);
}

static const rx_node *byte_node(rx_encoder *encoder, const rx_charset *set)
{
    rx_byteset bytes = {0};
    for (size_t i = 0; i < set->ranges.count; i++)
        rx_byteset_add_range(&bytes, set->ranges.items[i].first, set->ranges.items[i].last);
    return rx_node_bytes(encoder->report, &bytes);
}

const rx_node *rx_encode(rx_encoder *encoder, rx_charset *set)
{
    rx_charset_tidy(set);
    if (!rx_report_allocated(encoder->report, !set->failed))
        return NULL;
    if (set->ranges.count == 0)
        return byte_node(encoder, set);
    const rx_node **slot = cache_slot(encoder->report, &encoder->by_set, set->ranges.items,
                                      set->ranges.count * sizeof(rx_range));
    if (slot && !*slot)
        *slot = encoder->utf8 ? utf8_node(encoder, set) : byte_node(encoder, set);
    return slot ? *slot : NULL;
}

static void free_cache(rx_node_cache *cache)
{
    rx_interner_free(&cache->keys);
    free(cache->nodes.items);
}

void rx_encoder_free(rx_encoder *encoder)
{
    free_cache(&encoder->by_set);
    free_cache(&encoder->by_branches);
}
