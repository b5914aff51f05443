/* Joins the byte classes that no state of a DFA tells apart. */
#include "automata/passes.h"

static bool same_column(const rx_dfa *dfa, uint32_t one, uint32_t other)
{
    for (uint32_t state = 0; state < dfa->state_count; state++) {
        if (rx_dfa_row(dfa, state)[one] != rx_dfa_row(dfa, state)[other])
            return false;
    }
    return true;
}

/* Lists the first column of each kind in `kept`, and gives every column its place in that list. */
static uint32_t find_distinct_columns(const rx_dfa *dfa, uint8_t *kept, uint8_t *place)
{
    const uint32_t odd_multiplier = 0x9E3779B1U;
    uint32_t width = dfa->classes.count;
    uint32_t hashes[256] = {0};
    for (uint32_t state = 0; state < dfa->state_count; state++) {
        const uint32_t *row = rx_dfa_row(dfa, state);
        for (uint32_t column = 0; column < width; column++)
            hashes[column] = hashes[column] * odd_multiplier + row[column];
    }
    uint32_t count = 0;
    for (uint32_t column = 0; column < width; column++) {
        uint32_t i = 0;
        while (i < count &&
               (hashes[kept[i]] != hashes[column] || !same_column(dfa, kept[i], column)))
            i++;
        if (i == count)
            kept[count++] = (uint8_t)column;
        place[column] = (uint8_t)i;
    }
    return count;
}

void rx_dfa_merge_classes(rx_dfa *dfa)
{
    uint8_t kept[256];
    uint8_t place[256] = {0};
    uint32_t count = find_distinct_columns(dfa, kept, place);
    if (count == dfa->classes.count)
        return;
    uint32_t *out = dfa->next;
    for (uint32_t state = 0; state < dfa->state_count; state++) {
        const uint32_t *row = rx_dfa_row(dfa, state);
        for (uint32_t i = 0; i < count; i++)
            *out++ = row[kept[i]];
    }
    for (unsigned byte = 0; byte < 256; byte++)
        dfa->classes.of[byte] = place[dfa->classes.of[byte]];
    dfa->classes.count = count;
}
