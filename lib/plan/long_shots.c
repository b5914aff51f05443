#include "plan/long_shots.h"

#include <stdlib.h>

enum { MOST_LOOP_BYTES = 127, LEAST_BYTES_TO_ACCEPT = 3 };

static const uint32_t *row_of(const rx_dfa *dfa, uint32_t state)
{
    return dfa->next + (size_t)state * dfa->classes.count;
}

static unsigned loop_bytes(const rx_dfa *dfa, uint32_t state)
{
    unsigned count = 0;
    for (unsigned byte = 0; byte < 256; byte++)
        count += rx_dfa_step(dfa, state, byte) == state;
    return count;
}

static bool accepts_within(const rx_dfa *dfa, uint32_t state, unsigned bytes)
{
    bool accepts = dfa->accept[state] != 0;
    for (uint32_t c = 0; !accepts && bytes > 0 && c < dfa->classes.count; c++) {
        uint32_t next = row_of(dfa, state)[c];
        accepts = next != RX_DEAD && next != state && accepts_within(dfa, next, bytes - 1);
    }
    return accepts;
}

/* Spreads `leads_there` backwards along the edges, and notes the classes that they are on. */
static bool spread(const rx_dfa *dfa, bool *leads_there, bool on_the_way[256])
{
    bool grew = false;
    for (uint32_t state = dfa->state_count - 1; state > RX_DEAD; state--) {
        for (uint32_t c = 0; c < dfa->classes.count; c++) {
            if (!leads_there[row_of(dfa, state)[c]])
                continue;
            grew |= !leads_there[state];
            leads_there[state] = on_the_way[c] = true;
        }
    }
    return grew;
}

bool rx_find_long_shots(const rx_dfa *dfa, uint32_t most, rx_looping *looping,
                        bool ends_long_shots[256])
{
    bool *leads_there = calloc(dfa->state_count, sizeof *leads_there);
    if (!leads_there)
        return false;
    uint32_t count = 0;
    looping[RX_DEAD] = RX_NO_LOOP;
    for (uint32_t state = RX_DEAD + 1; state < dfa->state_count; state++) {
        unsigned bytes = loop_bytes(dfa, state);
        leads_there[state] = count < most && bytes > 0 && bytes <= MOST_LOOP_BYTES &&
                             !accepts_within(dfa, state, LEAST_BYTES_TO_ACCEPT - 1);
        count += leads_there[state];
        looping[state] = leads_there[state] ? RX_LONG_SHOT : bytes > 0 ? RX_LOOP : RX_NO_LOOP;
    }

    bool on_the_way[256] = {false};
    for (bool grew = count > 0; grew;)
        grew = spread(dfa, leads_there, on_the_way);
    for (unsigned byte = 0; byte < 256; byte++)
        ends_long_shots[byte] = !on_the_way[dfa->classes.of[byte]];
    free(leads_there);
    return true;
}
