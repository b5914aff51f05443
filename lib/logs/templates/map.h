/* Keyed hashes, and a map from them to numbers. The key is random, so that no input can be made to
 * crowd a map. No result may depend on the order of hashes. */
#ifndef RX_LOGS_TEMPLATES_MAP_H
#define RX_LOGS_TEMPLATES_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct rx_hash_key {
    unsigned char secret[192];
} rx_hash_key;

uint64_t rx_hash(const rx_hash_key *key, const char *bytes, size_t size);

/* The map takes a hash for the thing itself: among a million things, two share one in about one run
 * of ten million. All zeros is an empty map. */
typedef struct rx_map {
    struct rx_map_slot *slots;
    size_t count, capacity;
    uint32_t spare;
    bool failed; /* memory ran out, so some numbers went to `spare` and were lost */
} rx_map;

/* The hash's number, which starts at 0. The pointer lasts until the next call. */
uint32_t *rx_map_at(rx_map *map, uint64_t hash);

/* 0 for a hash that is not there. */
uint32_t rx_map_get(const rx_map *map, uint64_t hash);

/* Frees the memory. The map can be used again, and keeps `failed`. */
void rx_map_clear(rx_map *map);

#endif
