#include "support/arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_BLOCK = 4096, LARGEST_BLOCK = 1 << 20, ALIGNMENT = alignof(max_align_t) };

struct rx_arena_block {
    struct rx_arena_block *older;
    alignas(ALIGNMENT) unsigned char bytes[];
};

void *rx_arena_alloc(rx_arena *arena, size_t count, size_t size)
{
    if (size != 0 && count > SIZE_MAX / 2 / size)
        return NULL;
    size_t wanted = (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (!arena->blocks || wanted > arena->capacity - arena->used) {
        size_t capacity = arena->blocks ? 2 * arena->capacity : FIRST_BLOCK;
        if (capacity > LARGEST_BLOCK)
            capacity = LARGEST_BLOCK;
        if (capacity < wanted)
            capacity = wanted;
        struct rx_arena_block *block = calloc(1, sizeof *block + capacity);
        if (!block)
            return NULL;
        block->older = arena->blocks;
        *arena = (rx_arena){block, 0, capacity, arena->total + capacity};
    }
    void *piece = arena->blocks->bytes + arena->used;
    arena->used += wanted;
    return piece;
}

void *rx_arena_copy(rx_arena *arena, const void *bytes, size_t size)
{
    void *copy = rx_arena_alloc(arena, size + 1, 1);
    if (copy && size > 0)
        memcpy(copy, bytes, size);
    return copy;
}

void rx_arena_free(rx_arena *arena)
{
    for (struct rx_arena_block *block = arena->blocks, *older; block; block = older) {
        older = block->older;
        free(block);
    }
    *arena = (rx_arena){0};
}
