#include "plan/table.h"

bool rx_table_build(rx_table *table, const rx_dfa *dfa, rx_arena *arena)
{
    uint32_t row_size = RX_ROW_MOVES + dfa->classes.count;
    table->row_size = row_size;
    table->rows = RX_NEW(arena, uint32_t, (size_t)dfa->state_count * row_size);
    table->start = RX_NEW(arena, uint32_t, dfa->entry_count);
    if (!table->rows || !table->start)
        return false;

    for (unsigned byte = 0; byte < 256; byte++)
        table->column[byte] = (uint16_t)(RX_ROW_MOVES + dfa->classes.of[byte]);
    for (uint32_t entry = 0; entry < dfa->entry_count; entry++)
        table->start[entry] = dfa->start[entry] * row_size;
    for (size_t state = 0; state < dfa->state_count; state++) {
        uint32_t *row = table->rows + state * row_size;
        row[RX_ROW_RULE] = dfa->accept[state];
        row[RX_ROW_IS_LAST] = true;
        for (uint32_t c = 0; c < dfa->classes.count; c++) {
            uint32_t next = dfa->next[state * dfa->classes.count + c];
            row[RX_ROW_MOVES + c] = next * row_size;
            row[RX_ROW_IS_LAST] &= next == RX_DEAD;
        }
    }
    return true;
}
