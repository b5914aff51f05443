#include "support/interner.h"

#include <stdlib.h>
#include <string.h>

static uint32_t hash_of(const unsigned char *bytes, size_t size)
{
    const uint64_t golden_ratio = 0x9E3779B97F4A7C15U;
    uint64_t hash = size;
    /* Each round waits for the one before, so a long key goes in larger rounds. */
    for (uint64_t words[4]; size >= sizeof words; bytes += sizeof words, size -= sizeof words) {
        memcpy(words, bytes, sizeof words);
        for (size_t i = 0; i < RX_COUNT_OF(words); i++) {
            uint64_t mixed = words[i] * (golden_ratio + 2 * i * UINT32_MAX);
            hash += mixed ^ mixed >> 32;
        }
        hash *= golden_ratio;
        hash ^= hash >> 32;
    }
    for (; size >= 8; bytes += 8, size -= 8) {
        uint64_t word;
        memcpy(&word, bytes, 8);
        hash = (hash ^ word) * golden_ratio;
        hash ^= hash >> 32;
    }
    for (size_t i = 0; i < size; i++)
        hash ^= (uint64_t)bytes[i] << (8 * i + 8);
    hash *= golden_ratio;
    hash ^= hash >> 32;
    return (uint32_t)(hash * golden_ratio >> 32);
}

/* The bucket that holds the key, or the free one where it belongs. */
static uint32_t *bucket_of(const rx_interner *interner, rx_key key)
{
    size_t mask = interner->bucket_count - 1;
    for (size_t i = key.hash & mask;; i = (i + 1) & mask) {
        uint32_t *bucket = &interner->buckets[i];
        if (*bucket == 0)
            return bucket;
        const rx_key *other = &interner->keys.items[*bucket - 1];
        if (other->hash == key.hash && other->size == key.size &&
            (key.size == 0 || memcmp(other->bytes, key.bytes, key.size) == 0))
            return bucket;
    }
}

static bool grow_buckets(rx_interner *interner)
{
    size_t count = RX_MAX(2 * interner->bucket_count, 64);
    uint32_t *buckets = calloc(count, sizeof *buckets);
    if (!buckets)
        return false;
    free(interner->buckets);
    interner->buckets = buckets;
    interner->bucket_count = count;
    for (uint32_t id = 0; id < interner->keys.count; id++)
        *bucket_of(interner, interner->keys.items[id]) = id + 1;
    return true;
}

uint32_t rx_intern(rx_interner *interner, const void *bytes, size_t size)
{
    if (size >= UINT32_MAX || interner->keys.count >= RX_NO_ID - 1)
        return RX_NO_ID;
    if (2 * interner->keys.count >= interner->bucket_count && !grow_buckets(interner))
        return RX_NO_ID;
    rx_key key = {bytes, (uint32_t)size, hash_of(bytes, size)};
    uint32_t *bucket = bucket_of(interner, key);
    if (*bucket == 0) {
        key.bytes = rx_arena_copy(&interner->arena, bytes, size);
        if (!key.bytes || !RX_PUSH(&interner->keys, key))
            return RX_NO_ID;
        *bucket = (uint32_t)interner->keys.count;
    }
    return *bucket - 1;
}

uint32_t rx_interner_find(const rx_interner *interner, const void *bytes, size_t size)
{
    if (interner->bucket_count == 0 || size >= UINT32_MAX)
        return RX_NO_ID;
    uint32_t found = *bucket_of(interner, (rx_key){bytes, (uint32_t)size, hash_of(bytes, size)});
    return found == 0 ? RX_NO_ID : found - 1;
}

void rx_interner_free(rx_interner *interner)
{
    free(interner->keys.items);
    free(interner->buckets);
    rx_arena_free(&interner->arena);
    *interner = (rx_interner){0};
}
