#include "plan/long_shots.h"

#include "automata/incoming.h"

enum { MOST_LOOP_BYTES = 127, LEAST_BYTES_TO_ACCEPT = 3 };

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
        uint32_t next = rx_dfa_row(dfa, state)[c];
        accepts = next != RX_DEAD && next != state && accepts_within(dfa, next, bytes - 1);
    }
    return accepts;
}

/* A set of states, which are also listed in the order in which they were added. */
typedef struct search {
    bool *has;
    uint32_t *states;
    uint32_t count;
} search;

static bool search_init(search *s, const rx_dfa *dfa, rx_arena *arena)
{
    *s = (search){RX_NEW(arena, bool, dfa->state_count), RX_NEW(arena, uint32_t, dfa->state_count),
                  0};
    return s->has && s->states;
}

static void add(search *s, uint32_t state)
{
    if (!s->has[state])
        s->states[s->count++] = state;
    s->has[state] = true;
}

/* The states after a newline or the inside of a string. If one were a long shot, hardly any byte
 * would rule it out, and lanes could be sure of no token. */
static void find_far_states(search *far, const rx_dfa *dfa)
{
    for (uint32_t state = RX_DEAD + 1; state < dfa->state_count; state++) {
        add(far, rx_dfa_step(dfa, state, '\n'));
        if (loop_bytes(dfa, state) > MOST_LOOP_BYTES)
            add(far, state);
    }
    for (uint32_t i = 0; i < far->count; i++)
        for (uint32_t c = 0; c < dfa->classes.count; c++)
            add(far, rx_dfa_row(dfa, far->states[i])[c]);
}

/* Notes the classes of all edges on the way to the states. */
static bool trace_back(search *leading, const rx_dfa *dfa, bool on_the_way[256], rx_arena *arena)
{
    rx_incoming incoming;
    if (!rx_incoming_init(&incoming, dfa, RX_OMIT_DEAD, arena))
        return false;
    for (uint32_t i = 0; i < leading->count; i++) {
        uint32_t state = leading->states[i];
        for (uint32_t edge = incoming.from[state]; edge < incoming.from[state + 1]; edge++) {
            on_the_way[rx_edge_class(incoming.edges[edge])] = true;
            add(leading, rx_edge_source(incoming.edges[edge]));
        }
    }
    return true;
}

static bool find(const rx_dfa *dfa, uint32_t most, rx_looping *looping, bool on_the_way[256],
                 rx_arena *arena)
{
    search far;
    search found;
    if (!search_init(&far, dfa, arena) || !search_init(&found, dfa, arena))
        return false;
    find_far_states(&far, dfa);
    looping[RX_DEAD] = RX_NO_LOOP;
    for (uint32_t state = RX_DEAD + 1; state < dfa->state_count; state++) {
        looping[state] = loop_bytes(dfa, state) > 0 ? RX_LOOP : RX_NO_LOOP;
        if (looping[state] == RX_LOOP && found.count < most && !far.has[state] &&
            !accepts_within(dfa, state, LEAST_BYTES_TO_ACCEPT - 1)) {
            looping[state] = RX_LONG_SHOT;
            add(&found, state);
        }
    }
    return found.count == 0 || trace_back(&found, dfa, on_the_way, arena);
}

bool rx_find_long_shots(const rx_dfa *dfa, uint32_t most, rx_looping *looping,
                        bool ends_long_shots[256])
{
    rx_arena arena = {0};
    bool on_the_way[256] = {false};
    bool done = find(dfa, most, looping, on_the_way, &arena);
    rx_arena_free(&arena);
    for (unsigned byte = 0; byte < 256; byte++)
        ends_long_shots[byte] = !on_the_way[dfa->classes.of[byte]];
    return done;
}
