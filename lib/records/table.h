/* The part of a recognizer that streams read: a verdict DFA that grows while they do. */
#ifndef RX_RECORDS_TABLE_H
#define RX_RECORDS_TABLE_H

#include "automata/verdicts.h"

#include <stdatomic.h>
#include <stdbool.h>

typedef struct rx_record_table {
    rx_verdict_dfa dfa;
    atomic_size_t references;
    uint32_t capacity; /* in states */

    /* A symbol gets a column of its own with its first edge. */
    uint32_t *blank_column;
    void *allocations[257];
    uint32_t column_count;
} rx_record_table;

/* The verdict that names a rule, which may be 0, and the reverse. */
static inline uint32_t rx_verdict_of_rule(uint32_t rule)
{
    return rule + 1;
}

static inline uint32_t rx_rule_of_verdict(uint32_t verdict)
{
    return verdict - 1;
}

/* With no edges. Its start is the first state after the verdicts. NULL when memory runs out. */
rx_record_table *rx_record_table_new(uint32_t verdict_count, uint32_t capacity);

/* A copy with room for more states. NULL when memory runs out. */
rx_record_table *rx_record_table_grow(const rx_record_table *table, uint32_t capacity);

rx_record_table *rx_record_table_retain(rx_record_table *table);
void rx_record_table_release(rx_record_table *table);

static inline bool rx_record_table_has_column(const rx_record_table *table, unsigned symbol)
{
    return table->dfa.columns[symbol] != table->blank_column;
}

/* Adds an edge. False when memory runs out. */
bool rx_record_table_set(rx_record_table *table, uint32_t state, unsigned symbol, uint32_t target);

static inline size_t rx_record_table_bytes(const rx_record_table *table)
{
    return (size_t)table->column_count * table->capacity * sizeof(uint32_t);
}

#endif
