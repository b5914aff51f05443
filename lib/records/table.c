#include "records/table.h"

#include <stdlib.h>
#include <string.h>

rx_record_table *rx_record_table_new(uint32_t verdict_count, uint32_t state_count)
{
    rx_verdict_dfa dfa = {NULL, rx_verdict_capacity_for(state_count), verdict_count, verdict_count};
    rx_record_table *table = calloc(1, sizeof *table + rx_verdict_bytes(&dfa));
    if (!table)
        return NULL;
    atomic_init(&table->references, 1);
    dfa.edges = (uint16_t *)(table + 1);
    rx_verdicts_fill(&dfa);
    table->dfa = dfa;
    return table;
}

rx_record_table *rx_record_table_grow(const rx_record_table *table, uint32_t state_count)
{
    rx_record_table *grown = rx_record_table_new(table->dfa.first_undecided, state_count);
    for (unsigned symbol = 0; grown && symbol < RX_VERDICT_COLUMNS; symbol++)
        memcpy(rx_verdict_column(&grown->dfa, symbol), rx_verdict_column(&table->dfa, symbol),
               table->dfa.capacity * sizeof *table->dfa.edges);
    return grown;
}

rx_record_table *rx_record_table_retain(rx_record_table *table)
{
    atomic_fetch_add_explicit(&table->references, 1, memory_order_relaxed);
    return table;
}

void rx_record_table_release(rx_record_table *table)
{
    if (table && atomic_fetch_sub_explicit(&table->references, 1, memory_order_acq_rel) == 1)
        free(table);
}
