#include "logs/records/block.h"

#include <stdlib.h>

enum { FIRST_CHUNK = 32 << 10 };

/* Only the newest chunk is kept, which is the largest. */
void rx_block_clear(rx_block *block)
{
    block->count = 0;
    block->has_inner_records = false;
    if (block->chunks.count == 0)
        return;
    block->room = block->chunks.items[--block->chunks.count];
    block->room_size = block->chunk_size;
    while (block->chunks.count > 0)
        free(block->chunks.items[--block->chunks.count]);
    block->chunks.items[block->chunks.count++] = block->room;
}

void rx_block_free(rx_block *block)
{
    for (size_t i = 0; i < block->chunks.count; i++)
        free(block->chunks.items[i]);
    free(block->chunks.items);
}

bool rx_block_grow(rx_block *block, size_t size)
{
    size_t chunk_size = RX_MAX(size + FIRST_CHUNK, block->chunk_size + block->chunk_size / 2);
    char *chunk = calloc(chunk_size + RX_VALUE_SLACK, 1);
    if (!chunk || !RX_PUSH(&block->chunks, chunk)) {
        free(chunk);
        block->failed = true;
        return false;
    }
    block->room = chunk;
    block->room_size = block->chunk_size = chunk_size;
    return true;
}

rx_value rx_absent_value(void)
{
    static const char nothing[RX_VALUE_SLACK];
    return (rx_value){{nothing}, 0, RX_ABSENT};
}

rx_value rx_block_copy(rx_block *block, const char *text, size_t size, rx_type type)
{
    block->failed |= size >= UINT32_MAX;
    char *copy = block->failed ? NULL : rx_block_alloc(block, size);
    if (!copy)
        return rx_absent_value();
    if (size > 0)
        memcpy(copy, text, size);
    return (rx_value){{copy}, (uint32_t)size, type};
}
