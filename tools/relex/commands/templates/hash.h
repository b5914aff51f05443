/* Hashes under a random key, so that no input can crowd a table, and a map from hashes to numbers.
 * No result may depend on their order. */
#ifndef RELEX_TOOL_TEMPLATES_HASH_H
#define RELEX_TOOL_TEMPLATES_HASH_H

#include <stddef.h>
#include <stdint.h>

/* Draws the key. To be called after sodium_init, and before any thread starts. */
void hash_prepare(void);

uint64_t hash_pair(uint64_t first, uint64_t second);
uint64_t hash_bytes(const char *bytes, size_t size);

/* It takes a hash for the thing itself: among a million things, two share one in about one run of
 * ten million. All zeros is an empty tally. */
typedef struct tally {
    struct tally_slot *slots;
    size_t count, capacity;
} tally;

/* The hash's number, which starts at 0. The pointer lasts until the next call. */
uint32_t *tally_at(tally *self, uint64_t hash);

/* 0 for a hash that is not there. */
uint32_t tally_get(const tally *self, uint64_t hash);

/* Leaves it empty. */
void tally_free(tally *self);

#endif
