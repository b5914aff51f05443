#include "plan/lanes/steps.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20 };

static size_t entries_in_row(rx_step_layout layout)
{
    return (size_t)layout.row * layout.unit / sizeof(uint32_t);
}

static void fill_singles(uint32_t *table, const rx_fused *fused, rx_step_layout layout)
{
    const uint32_t row_size = fused->row_size;
    for (size_t state = 0; state < fused->state_count; state++) {
        const uint32_t *moves = fused->moves + state * row_size;
        uint32_t *row = table + state * entries_in_row(layout);
        for (uint32_t i = 0; i < fused->column_count; i++)
            row[i] = (moves[i] >> 8) / row_size << 8 | (moves[i] & 0xFF);
    }
}

/* Each move as the second of a pair. NULL when memory runs out. */
static uint32_t *list_seconds(const rx_fused *fused, rx_step_layout layout)
{
    size_t count = (size_t)fused->state_count * fused->row_size;
    uint32_t *seconds = calloc(count, sizeof *seconds);
    for (size_t i = 0; seconds && i < count; i++) {
        uint32_t state = rx_fused_target(fused, fused->moves[i]);
        seconds[i] = state * layout.row << 16 | (fused->moves[i] & 0xFF) << 8;
    }
    return seconds;
}

static bool fill_pairs(uint32_t *table, const rx_fused *fused, rx_step_layout layout)
{
    uint32_t *seconds = list_seconds(fused, layout);
    if (!seconds)
        return false;
    const uint32_t columns = fused->column_count;
    for (size_t state = 0; state < fused->state_count; state++) {
        uint32_t *entry = table + state * entries_in_row(layout);
        for (uint32_t i = 0; i < columns; i++) {
            uint32_t first = fused->moves[state * fused->row_size + i];
            const uint32_t *second = seconds + (first >> 8);
            for (uint32_t j = 0; j < columns; j++)
                *entry++ = second[j] | (first & 0xFF);
        }
    }
    free(seconds);
    return true;
}

/* A large table asks for huge pages, which are quicker both to fill and to walk. */
bool rx_step_table_build(rx_step_table *table, const rx_fused *fused)
{
    const rx_step_layout layout = rx_step_layout_of(fused);
    bool huge = layout.bytes >= HUGE_PAGE / 2;
    size_t mapped = huge ? (layout.bytes / HUGE_PAGE + 2) * HUGE_PAGE : layout.bytes;
    char *mapping = mmap(NULL, mapped, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | (huge ? 0 : MAP_POPULATE), -1, 0);
    if (mapping == MAP_FAILED)
        return false;
    if (huge)
        madvise(mapping, mapped, MADV_HUGEPAGE);
    size_t padding = huge ? -(uintptr_t)mapping % HUGE_PAGE : 0;
    *table = (rx_step_table){(uint32_t *)(mapping + padding), mapping, mapped};
    if (layout.pairs)
        return fill_pairs(table->entries, fused, layout);
    fill_singles(table->entries, fused, layout);
    return true;
}

void rx_step_table_free(const rx_step_table *table)
{
    if (table->mapping)
        munmap(table->mapping, table->mapped_bytes);
}
