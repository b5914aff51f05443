/* Numbers byte strings from 0, in the order first seen. Names, state sets and any other key
 * without padding go through it. */
#ifndef RX_SUPPORT_INTERNER_H
#define RX_SUPPORT_INTERNER_H

#include "support/arena.h"
#include "support/array.h"

#include <stdint.h>

#define RX_NO_ID UINT32_MAX

typedef struct rx_key {
    const void *bytes; /* a copy that never moves, aligned for any type, with a NUL after it */
    uint32_t size;
    uint32_t hash;
} rx_key;

/* An interner of all zeros is empty and ready. */
typedef struct rx_interner {
    RX_ARRAY(rx_key) keys; /* by id */
    uint32_t *buckets;     /* id + 1, or 0 if free */
    size_t bucket_count;
    rx_arena arena;
} rx_interner;

/* The key's id; a new key gets keys.count. RX_NO_ID when memory runs out. */
uint32_t rx_intern(rx_interner *interner, const void *bytes, size_t size);

/* RX_NO_ID if the key is not there. */
uint32_t rx_interner_find(const rx_interner *interner, const void *bytes, size_t size);

/* The memory that it takes. */
static inline size_t rx_interner_bytes(const rx_interner *interner)
{
    return interner->keys.capacity * sizeof(rx_key) + interner->bucket_count * sizeof(uint32_t) +
           interner->arena.total;
}

void rx_interner_free(rx_interner *interner);

#endif
