/* The two ends of a minimisation: the first partition, and the DFA that the last one stands for. */
#include "automata/passes.h"

#include <stdlib.h>
#include <string.h>

relex_status rx_partition_by_rules(rx_partition *partition, const rx_dfa *dfa)
{
    rx_interner outcomes = {0};
    uint32_t *block_of = calloc(dfa->state_count, sizeof *block_of);
    bool ok = block_of != NULL;
    for (uint32_t state = 0; ok && state < dfa->state_count; state++) {
        if (state != RX_DEAD && dfa->accept[state] == 0)
            continue;
        uint32_t count = 0;
        const uint32_t *rules = rx_dfa_rules(dfa, state, &count);
        block_of[state] = rx_intern(&outcomes, rules, count * sizeof *rules);
        ok = block_of[state] != RX_NO_ID;
    }
    *partition = (rx_partition){block_of, (uint32_t)outcomes.keys.count};
    rx_interner_free(&outcomes);
    return ok ? RELEX_OK : RELEX_ERROR_MEMORY;
}

/* The DFA is numbered breadth-first, and a block's later states lead to no block that its first
 * does not. So taking blocks in the order of their first states is breadth-first as well, and no
 * row moves to a later place: the tables can shrink where they are. */
static void number_blocks(rx_partition *partition, uint32_t state_count, uint32_t *number)
{
    uint32_t count = 0;
    memset(number, 0xFF, partition->block_count * sizeof *number);
    for (uint32_t state = 0; state < state_count; state++) {
        uint32_t *block = &partition->block_of[state];
        if (number[*block] == RX_NO_ID)
            number[*block] = count++;
        *block = number[*block];
    }
}

static void move_state(rx_dfa *dfa, uint32_t from, uint32_t to, const uint32_t *block_of)
{
    uint32_t width = dfa->classes.count;
    const uint32_t *source = rx_dfa_row(dfa, from);
    uint32_t *row = dfa->next + (size_t)to * width;
    for (uint32_t column = 0; column < width; column++)
        row[column] = block_of[source[column]];
    if (dfa->rules) {
        uint32_t count = 0;
        const uint32_t *rules = rx_dfa_rules(dfa, from, &count);
        memmove(dfa->rules + dfa->rules_from[to], rules, count * sizeof *rules);
        dfa->rules_from[to + 1] = dfa->rules_from[to] + count;
    }
    dfa->accept[to] = dfa->accept[from];
}

relex_status rx_quotient(rx_dfa *dfa, rx_partition *partition)
{
    if (partition->block_count == dfa->state_count)
        return RELEX_OK;
    uint32_t *number = calloc(partition->block_count, sizeof *number);
    if (!number)
        return RELEX_ERROR_MEMORY;
    number_blocks(partition, dfa->state_count, number);
    free(number);

    uint32_t count = 0;
    for (uint32_t state = 0; state < dfa->state_count; state++) {
        if (partition->block_of[state] == count)
            move_state(dfa, state, count++, partition->block_of);
    }
    for (uint32_t entry = 0; entry < dfa->entry_count; entry++)
        dfa->start[entry] = partition->block_of[dfa->start[entry]];
    dfa->state_count = count;
    return RELEX_OK;
}
