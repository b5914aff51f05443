/* Memory that is handed out piece by piece and freed all at once. */
#ifndef RX_SUPPORT_ARENA_H
#define RX_SUPPORT_ARENA_H

#include <stddef.h>

/* An arena of all zeros is empty and ready. */
typedef struct rx_arena {
    struct rx_arena_block *blocks;
    size_t used, capacity; /* of the newest block */
    size_t total;          /* the capacity of all blocks */
} rx_arena;

/* Zeroed, and aligned for any type. NULL when memory runs out. */
void *rx_arena_alloc(rx_arena *arena, size_t count, size_t size);
#define RX_NEW(arena, type, count) ((type *)rx_arena_alloc((arena), (count), sizeof(type)))

/* A copy with a NUL after it. */
void *rx_arena_copy(rx_arena *arena, const void *bytes, size_t size);

void rx_arena_free(rx_arena *arena);

#endif
