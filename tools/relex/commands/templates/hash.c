#include "commands/templates/hash.h"

#include <sodium.h>
#include <stdlib.h>

#include "buffer.h"

static uint64_t key[2];

void hash_prepare(void)
{
    randombytes_buf(key, sizeof key);
}

static inline uint64_t folded_product(uint64_t first, uint64_t second)
{
    __uint128_t product = (__uint128_t)first * second;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* One product alone is close to linear in each factor, and hashes get added up. */
uint64_t hash_pair(uint64_t first, uint64_t second)
{
    const uint64_t golden_ratio = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t mixed = folded_product(first ^ key[0], second ^ key[1]);
    return folded_product(mixed ^ key[0], mixed ^ golden_ratio);
}

uint64_t hash_bytes(const char *bytes, size_t size)
{
    uint64_t block[2] = {0};
    uint64_t state = key[1];
    for (size_t at = 0; at + sizeof block < size; at += sizeof block) {
        memcpy(block, bytes + at, sizeof block);
        state = folded_product(block[0] ^ key[0], block[1] ^ state);
    }
    if (size >= sizeof block)
        memcpy(block, bytes + size - sizeof block, sizeof block);
    else if (size > 0)
        memcpy(block, bytes, size);
    return hash_pair(folded_product(block[0] ^ key[0], block[1] ^ state), size);
}

struct tally_slot {
    uint64_t hash;
    uint32_t number;
    bool used;
};

static struct tally_slot *slot_for(const tally *self, uint64_t hash)
{
    size_t at = hash & (self->capacity - 1);
    while (self->slots[at].used && self->slots[at].hash != hash)
        at = (at + 1) & (self->capacity - 1);
    return &self->slots[at];
}

static void grow(tally *self)
{
    tally old = *self;
    self->capacity = old.capacity > 0 ? 2 * old.capacity : 64;
    self->slots = allocated(calloc(self->capacity, sizeof *self->slots));
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].used)
            *slot_for(self, old.slots[i].hash) = old.slots[i];
    free(old.slots);
}

uint32_t *tally_at(tally *self, uint64_t hash)
{
    if (self->count >= self->capacity - self->capacity / 4)
        grow(self);
    struct tally_slot *slot = slot_for(self, hash);
    self->count += !slot->used;
    slot->used = true;
    slot->hash = hash;
    return &slot->number;
}

uint32_t tally_get(const tally *self, uint64_t hash)
{
    return self->capacity > 0 ? slot_for(self, hash)->number : 0;
}

void tally_free(tally *self)
{
    free(self->slots);
    *self = (tally){0};
}
