#include "pairs.h"

#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20 };

pair_layout pair_layout_of(const rx_fused *fused)
{
    for (uint32_t unit = 8; fused->scale == 1 && unit <= 16; unit *= 2) {
        uint32_t row = (fused->column_count * fused->column_count + unit - 1) / unit | 1;
        size_t units = (size_t)fused->state_count * row;
        if (units <= UINT16_MAX)
            return (pair_layout){unit, row, units * unit * sizeof(uint32_t)};
    }
    return (pair_layout){0};
}

static void fill(uint32_t *table, const rx_fused *fused)
{
    const pair_layout layout = pair_layout_of(fused);
    const uint32_t columns = fused->column_count;
    const size_t single_row = 256 / sizeof(uint32_t);
    for (size_t state = 0; state < fused->state_count; state++) {
        uint32_t *entry = table + state * layout.row * layout.unit;
        for (uint32_t i = 0; i < columns; i++) {
            uint32_t first = fused->moves[state * single_row + i];
            const uint32_t *second = fused->moves + (first >> 8) * single_row;
            for (uint32_t j = 0; j < columns; j++)
                *entry++ =
                    (second[j] >> 8) * layout.row << 16 | (second[j] & 0xFF) << 8 | (first & 0xFF);
        }
    }
}

/* A large table asks for huge pages, which are quicker both to fill and to walk. */
bool pair_table_build(pair_table *table, const rx_fused *fused)
{
    size_t bytes = pair_layout_of(fused).bytes;
    bool huge = bytes >= HUGE_PAGE / 2;
    size_t mapped = huge ? (bytes / HUGE_PAGE + 2) * HUGE_PAGE : bytes;
    char *mapping = mmap(NULL, mapped, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | (huge ? 0 : MAP_POPULATE), -1, 0);
    if (mapping == MAP_FAILED)
        return false;
    if (huge)
        madvise(mapping, mapped, MADV_HUGEPAGE);
    size_t padding = huge ? -(uintptr_t)mapping % HUGE_PAGE : 0;
    *table = (pair_table){(uint32_t *)(mapping + padding), mapping, mapped};
    fill(table->entries, fused);
    return true;
}

void pair_table_free(const pair_table *table)
{
    if (table->mapping)
        munmap(table->mapping, table->mapped_bytes);
}
