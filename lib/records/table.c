#include "records/table.h"

#include "support/array.h"

#include <stdlib.h>
#include <string.h>

enum { LINE_WORDS = 16, LINES_PER_PAGE = 64 };

rx_record_table *rx_record_table_new(uint32_t verdict_count, uint32_t capacity)
{
    rx_record_table *table = calloc(1, sizeof *table);
    uint32_t *blank = calloc(capacity, sizeof *blank);
    if (!table || !blank) {
        free(table);
        free(blank);
        return NULL;
    }
    atomic_init(&table->references, 1);
    table->capacity = capacity;
    table->blank_column = blank;
    table->dfa.start = table->dfa.first_undecided = verdict_count;
    for (uint32_t verdict = 0; verdict < verdict_count; verdict++)
        blank[verdict] = verdict;
    for (size_t symbol = 0; symbol < RX_COUNT_OF(table->dfa.columns); symbol++)
        table->dfa.columns[symbol] = blank;
    return table;
}

/* Large blocks all start alike within a page, so columns are staggered, to spread over the cache.
 */
static bool add_column(rx_record_table *table, unsigned symbol, const uint32_t *first_entries,
                       size_t count)
{
    size_t stagger = (size_t)(table->column_count % LINES_PER_PAGE) * LINE_WORDS;
    uint32_t *block = calloc(stagger + table->capacity, sizeof *block);
    if (!block)
        return false;
    table->allocations[table->column_count++] = block;
    memcpy(block + stagger, first_entries, count * sizeof *block);
    __atomic_store_n(&table->dfa.columns[symbol], block + stagger, __ATOMIC_RELEASE);
    return true;
}

rx_record_table *rx_record_table_grow(const rx_record_table *table, uint32_t capacity)
{
    rx_record_table *grown = rx_record_table_new(table->dfa.first_undecided, capacity);
    for (unsigned symbol = 0; grown && symbol < RX_COUNT_OF(table->dfa.columns); symbol++) {
        if (rx_record_table_has_column(table, symbol) &&
            !add_column(grown, symbol, table->dfa.columns[symbol], table->capacity)) {
            rx_record_table_release(grown);
            return NULL;
        }
    }
    return grown;
}

rx_record_table *rx_record_table_retain(rx_record_table *table)
{
    atomic_fetch_add_explicit(&table->references, 1, memory_order_relaxed);
    return table;
}

void rx_record_table_release(rx_record_table *table)
{
    if (!table || atomic_fetch_sub_explicit(&table->references, 1, memory_order_acq_rel) > 1)
        return;
    for (uint32_t i = 0; i < table->column_count; i++)
        free(table->allocations[i]);
    free(table->blank_column);
    free(table);
}

bool rx_record_table_set(rx_record_table *table, uint32_t state, unsigned symbol, uint32_t target)
{
    if (!rx_record_table_has_column(table, symbol) &&
        !add_column(table, symbol, table->blank_column, table->dfa.first_undecided))
        return false;
    __atomic_store_n(&table->dfa.columns[symbol][state], target, __ATOMIC_RELAXED);
    return true;
}
