#include "logs/templates/map.h"

#include <stdlib.h>

/* Every line is hashed, and SipHash would take a third of the time of a run. */
#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t rx_hash(const rx_hash_key *key, const char *bytes, size_t size)
{
    return XXH3_64bits_withSecret(bytes, size, key->secret, sizeof key->secret);
}

struct rx_map_slot {
    uint64_t hash;
    uint32_t number;
    bool used;
};

static struct rx_map_slot *slot_for(const rx_map *map, uint64_t hash)
{
    size_t at = hash & (map->capacity - 1);
    while (map->slots[at].used && map->slots[at].hash != hash)
        at = (at + 1) & (map->capacity - 1);
    return &map->slots[at];
}

static bool grow(rx_map *map)
{
    rx_map grown = *map;
    grown.capacity = map->capacity > 0 ? 2 * map->capacity : 64;
    grown.slots = calloc(grown.capacity, sizeof *grown.slots);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].used)
            *slot_for(&grown, map->slots[i].hash) = map->slots[i];
    free(map->slots);
    *map = grown;
    return true;
}

uint32_t *rx_map_at(rx_map *map, uint64_t hash)
{
    if (map->count >= map->capacity - map->capacity / 4 && !grow(map)) {
        map->failed = true;
        map->spare = 0;
        return &map->spare;
    }
    struct rx_map_slot *slot = slot_for(map, hash);
    map->count += !slot->used;
    slot->used = true;
    slot->hash = hash;
    return &slot->number;
}

uint32_t rx_map_get(const rx_map *map, uint64_t hash)
{
    return map->capacity > 0 ? slot_for(map, hash)->number : 0;
}

void rx_map_clear(rx_map *map)
{
    free(map->slots);
    *map = (rx_map){.failed = map->failed};
}
