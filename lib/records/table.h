/* The part of a recognizer that streams read: a verdict DFA that grows while they do. */
#ifndef RX_RECORDS_TABLE_H
#define RX_RECORDS_TABLE_H

#include "automata/verdicts.h"

#include <stdatomic.h>

typedef struct rx_record_table {
    rx_verdict_dfa dfa;
    atomic_size_t references;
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
rx_record_table *rx_record_table_new(uint32_t verdict_count, uint32_t state_count);

/* A copy with room for so many states, if that is possible. NULL when memory runs out. */
rx_record_table *rx_record_table_grow(const rx_record_table *table, uint32_t state_count);

rx_record_table *rx_record_table_retain(rx_record_table *table);
void rx_record_table_release(rx_record_table *table);

/* Adds an edge. */
static inline void rx_record_table_set(rx_record_table *table, uint32_t state, unsigned symbol,
                                       uint32_t target)
{
    __atomic_store_n(&rx_verdict_column(&table->dfa, symbol)[state], (uint16_t)target,
                     __ATOMIC_RELAXED);
}

#endif
