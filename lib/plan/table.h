/* The minimal DFA laid out for an interpreter. A state is the index of its row, so a step is an
 * addition and a load, and the dead state is 0. A row holds the state's rule, whether any byte
 * leads on from it, and then the next state for each class. */
#ifndef RX_PLAN_TABLE_H
#define RX_PLAN_TABLE_H

#include "automata/dfa.h"
#include "support/arena.h"

enum { RX_ROW_RULE, RX_ROW_IS_LAST, RX_ROW_MOVES };

typedef struct rx_table {
    uint32_t *rows;
    uint32_t *start; /* [entry] */
    uint32_t row_size;
    uint16_t column[256]; /* [byte]: where in a row its move stands */
} rx_table;

/* False when memory runs out. */
bool rx_table_build(rx_table *table, const rx_dfa *dfa, rx_arena *arena);

typedef struct rx_match {
    uint32_t rule;  /* 0 if none matched; the match is then one byte */
    uint32_t end;   /* with any trailing context */
    uint32_t reach; /* the byte on which the automaton died, or `limit` */
} rx_match;

static inline rx_match rx_table_match(const rx_table *table, uint32_t entry, const uint8_t *text,
                                      uint32_t at, uint32_t limit)
{
    const uint32_t *rows = table->rows;
    rx_match match = {0, at + 1, 0};
    for (uint32_t state = table->start[entry]; at < limit;) {
        state = (rows + table->column[text[at]])[state];
        if (state == RX_DEAD)
            break;
        at++;
        /* While the state stays, no step waits for the one before it. */
        while (at < limit && rows[state + table->column[text[at]]] == state)
            at++;
        uint32_t rule = rows[state + RX_ROW_RULE];
        match.end = rule ? at : match.end;
        match.rule = rule ? rule : match.rule;
    }
    match.reach = at;
    return match;
}

/* The rule of a text that is known to be a whole match. */
static inline uint32_t rx_table_rule(const rx_table *table, uint32_t entry, const uint8_t *text,
                                     uint32_t at, uint32_t end)
{
    uint32_t state = table->start[entry];
    for (; at < end; at++)
        state = (table->rows + table->column[text[at]])[state];
    return table->rows[state + RX_ROW_RULE];
}

#endif
