/* The records on their way through the stages, and the memory for the values that stages make.
 *
 * A batch passes in blocks of a few dozen records. Each stage runs over a whole block before the
 * next begins, which keeps its loop tight and the block in the first-level cache. */
#ifndef RX_LOGS_RECORDS_BLOCK_H
#define RX_LOGS_RECORDS_BLOCK_H

#include "logs/records/record.h"
#include "relex/logs.h"

/* One step of reading can add up to five records: one of unmatched text, and four rows. */
enum { RX_BLOCK_RECORDS = 48, RX_BLOCK_CAPACITY = RX_BLOCK_RECORDS + 5 };

enum { RX_COUNT_KINDS = RELEX_COUNT_COMPILED + 1 };

/* One for each thread. All zeros is empty. */
typedef struct rx_block {
    rx_record records[RX_BLOCK_CAPACITY];
    size_t count;
    bool has_inner_records; /* some value is of the type RX_RECORD */

    char *room; /* what is left of the newest chunk */
    size_t room_size, chunk_size;
    RX_ARRAY(char *) chunks;

    bool failed; /* memory ran out; this sticks, so that stages need return no status */
    uint64_t counts[RX_COUNT_KINDS];
} rx_block;

/* Drops the records and their values, and keeps the counts. */
void rx_block_clear(rx_block *block);
void rx_block_free(rx_block *block);

/* The slow path of rx_block_alloc. */
bool rx_block_grow(rx_block *block, size_t size);

/* Memory that lasts until the block is cleared. It is aligned for pointers, and has slack after it.
 * NULL if the block has failed. */
static inline void *rx_block_alloc(rx_block *block, size_t size)
{
    size = (size + 7) & ~(size_t)7;
    if (__builtin_expect(size >= block->room_size, 0) && !rx_block_grow(block, size))
        return NULL;
    char *start = block->room;
    block->room += size;
    block->room_size -= size;
    return start;
}

/* A value with a copy of the text. It is absent if the block has failed. */
rx_value rx_block_copy(rx_block *block, const char *text, size_t size, rx_type type);

rx_value rx_absent_value(void);

#endif
