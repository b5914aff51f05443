#include "plan/pairs.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20 };

static void fill(uint32_t *table, const rx_fused *fused, const uint32_t *seconds)
{
    const rx_pair_layout layout = rx_pair_layout_of(fused);
    const uint32_t columns = fused->column_count;
    for (size_t state = 0; state < fused->state_count; state++) {
        uint32_t *entry = table + state * layout.row * layout.unit;
        for (uint32_t i = 0; i < columns; i++) {
            uint32_t first = fused->moves[state * fused->row_size + i];
            const uint32_t *second = seconds + (first >> 8);
            for (uint32_t j = 0; j < columns; j++)
                *entry++ = second[j] | (first & 0xFF);
        }
    }
}

/* Each move as the second of a pair. NULL when memory runs out. */
static uint32_t *list_seconds(const rx_fused *fused)
{
    const uint32_t pair_row = rx_pair_layout_of(fused).row;
    size_t count = (size_t)fused->state_count * fused->row_size;
    uint32_t *seconds = calloc(count, sizeof *seconds);
    for (size_t i = 0; seconds && i < count; i++) {
        uint32_t state = (fused->moves[i] >> 8) / fused->row_size;
        seconds[i] = state * pair_row << 16 | (fused->moves[i] & 0xFF) << 8;
    }
    return seconds;
}

/* A large table asks for huge pages, which are quicker both to fill and to walk. */
bool rx_pair_table_build(rx_pair_table *table, const rx_fused *fused)
{
    size_t bytes = rx_pair_layout_of(fused).bytes;
    bool huge = bytes >= HUGE_PAGE / 2;
    size_t mapped = huge ? (bytes / HUGE_PAGE + 2) * HUGE_PAGE : bytes;
    char *mapping = mmap(NULL, mapped, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | (huge ? 0 : MAP_POPULATE), -1, 0);
    if (mapping == MAP_FAILED)
        return false;
    if (huge)
        madvise(mapping, mapped, MADV_HUGEPAGE);
    size_t padding = huge ? -(uintptr_t)mapping % HUGE_PAGE : 0;
    *table = (rx_pair_table){(uint32_t *)(mapping + padding), mapping, mapped};
    uint32_t *seconds = list_seconds(fused);
    bool listed = seconds != NULL;
    if (listed)
        fill(table->entries, fused, seconds);
    free(seconds);
    return listed;
}

void rx_pair_table_free(const rx_pair_table *table)
{
    if (table->mapping)
        munmap(table->mapping, table->mapped_bytes);
}
