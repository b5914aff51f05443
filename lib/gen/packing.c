#include "gen/packing.h"

/* Looking only this far behind the end for a gap keeps the time linear. */
enum { SEARCH_WINDOW = 1024 };

/* `votes` has a zero for each state, before and after. */
static uint32_t commonest_target(const rx_dfa *dfa, uint32_t state, uint32_t *votes)
{
    const uint32_t *row = rx_dfa_row(dfa, state);
    uint32_t best = RX_DEAD;
    for (uint32_t c = 0; c < dfa->classes.count; c++)
        if (row[c] != RX_DEAD && ++votes[row[c]] > votes[best])
            best = row[c];
    for (uint32_t c = 0; c < dfa->classes.count; c++)
        votes[row[c]] = 0;
    return best;
}

/* Lists the classes on which two states differ. */
static uint32_t differences(const rx_dfa *dfa, uint32_t state, uint32_t other, uint8_t *classes)
{
    uint32_t count = 0;
    for (uint32_t c = 0; c < dfa->classes.count; c++)
        if (rx_dfa_row(dfa, state)[c] != rx_dfa_row(dfa, other)[c])
            classes[count++] = (uint8_t)c;
    return count;
}

/* Only a state that mostly loops serves as a model, and has none: a step takes two tries at most.
 */
static uint32_t choose_model(const rx_dfa *dfa, uint32_t state, uint32_t *votes)
{
    uint8_t classes[256];
    uint32_t model = commonest_target(dfa, state, votes);
    bool helps =
        model != state && commonest_target(dfa, model, votes) == model &&
        differences(dfa, state, model, classes) < differences(dfa, state, RX_DEAD, classes);
    return helps ? model : RX_DEAD;
}

static bool fits(const uint32_t *owner, const uint8_t *classes, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        if (owner[classes[i]] != RX_DEAD)
            return false;
    return true;
}

static void place(rx_packing *packing, const rx_dfa *dfa, uint32_t state)
{
    uint8_t classes[256];
    uint32_t count = differences(dfa, state, packing->like[state], classes);
    if (count == 0 && packing->like[state] == RX_DEAD)
        return;
    size_t row = packing->entry_count > SEARCH_WINDOW ? packing->entry_count - SEARCH_WINDOW : 1;
    while (!fits(packing->owner + row, classes, count))
        row++;
    for (uint32_t i = 0; i < count; i++) {
        packing->owner[row + classes[i]] = state;
        packing->target[row + classes[i]] = rx_dfa_row(dfa, state)[classes[i]];
    }
    packing->row[state] = (uint32_t)row;
    packing->entry_count = RX_MAX(packing->entry_count, row + dfa->classes.count);
}

bool rx_pack(rx_packing *packing, const rx_dfa *dfa, rx_arena *arena)
{
    size_t most_entries = ((size_t)dfa->state_count + 1) * dfa->classes.count + 1;
    uint32_t *votes = RX_NEW(arena, uint32_t, dfa->state_count);
    *packing = (rx_packing){.row = RX_NEW(arena, uint32_t, dfa->state_count),
                            .like = RX_NEW(arena, uint32_t, dfa->state_count),
                            .owner = RX_NEW(arena, uint32_t, most_entries),
                            .target = RX_NEW(arena, uint32_t, most_entries),
                            .entry_count = dfa->classes.count};
    if (!votes || !packing->row || !packing->like || !packing->owner || !packing->target)
        return false;
    for (uint32_t state = RX_DEAD + 1; state < dfa->state_count; state++) {
        packing->like[state] = choose_model(dfa, state, votes);
        place(packing, dfa, state);
    }
    return true;
}
