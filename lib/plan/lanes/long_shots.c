#include "plan/lanes/long_shots.h"

#include "automata/incoming.h"

enum { BLANKS = 2, MOST_LOOP_BYTES = 127, LEAST_BYTES_TO_ACCEPT = 3, CHANCE_LOSSES = 2 };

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

static void add_successors(search *s, const rx_dfa *dfa)
{
    for (uint32_t i = 0; i < s->count; i++)
        for (uint32_t c = 0; c < dfa->classes.count; c++)
            add(s, rx_dfa_row(dfa, s->states[i])[c]);
}

/* If a state after a newline were a long shot, no byte would rule it out, and lanes could be sure
 * of no token. For a state after the inside of a string, hardly any would. */
static void find_far_states(search *past_newline, search *past_string, const rx_dfa *dfa,
                            const unsigned *loop_sizes)
{
    for (uint32_t state = RX_DEAD + 1; state < dfa->state_count; state++) {
        add(past_newline, rx_dfa_step(dfa, state, '\n'));
        if (loop_sizes[state] > MOST_LOOP_BYTES)
            add(past_string, state);
    }
    add_successors(past_newline, dfa);
    add_successors(past_string, dfa);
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

/* How the sample's attempts fared that came to a state with look-ahead too long for a patch. */
typedef struct record {
    uint32_t wins, losses;
} record;

static void keep_records(const rx_plan *plan, const rx_sample *sample, const rx_prospect *prospects,
                         record *records)
{
    const rx_dfa *dfa = &plan->dfa;
    for (rx_sampled_match match = {0}; rx_sample_next_match(sample, plan, &match);) {
        uint32_t state = dfa->start[match.entry];
        uint32_t ahead = 0;
        for (uint32_t i = 0; i < match.reach; i++) {
            uint32_t next = rx_dfa_step(dfa, state, match.text[i]);
            ahead = dfa->accept[next] ? 0 : ahead + (prospects[next].loops ? RX_MOST_AGE : 1);
            if (ahead >= RX_MOST_AGE && next != state)
                ++*(i < match.end ? &records[next].wins : &records[next].losses);
            state = next;
        }
    }
}

static bool find(const rx_plan *plan, const rx_sample *sample, uint32_t most,
                 rx_prospect *prospects, bool on_the_way[256], rx_arena *arena)
{
    const rx_dfa *dfa = &plan->dfa;
    search past_newline, past_string, found;
    record *records = RX_NEW(arena, record, dfa->state_count);
    unsigned *loop_sizes = RX_NEW(arena, unsigned, dfa->state_count);
    if (!records || !loop_sizes || !search_init(&past_newline, dfa, arena) ||
        !search_init(&past_string, dfa, arena) || !search_init(&found, dfa, arena))
        return false;
    for (uint32_t state = RX_DEAD; state < dfa->state_count; state++) {
        loop_sizes[state] = state != RX_DEAD ? loop_bytes(dfa, state) : 0;
        prospects[state] = (rx_prospect){.loops = loop_sizes[state] > BLANKS};
    }
    find_far_states(&past_newline, &past_string, dfa, loop_sizes);
    if (sample)
        keep_records(plan, sample, prospects, records);

    uint32_t guessed = 0;
    for (uint32_t state = RX_DEAD + 1; state < dfa->state_count; state++) {
        record r = records[state];
        if (past_newline.has[state] || r.wins > r.losses)
            continue;
        bool is_guessed = loop_sizes[state] > 0 && guessed < most && !past_string.has[state] &&
                          !accepts_within(dfa, state, LEAST_BYTES_TO_ACCEPT - 1);
        guessed += is_guessed;
        prospects[state].is_long_shot = is_guessed || r.losses > r.wins + CHANCE_LOSSES;
        if (prospects[state].is_long_shot)
            add(&found, state);
    }
    return found.count == 0 || trace_back(&found, dfa, on_the_way, arena);
}

bool rx_find_long_shots(const rx_plan *plan, const rx_sample *sample, uint32_t most,
                        rx_prospect *prospects, bool ends_long_shots[256])
{
    rx_arena arena = {0};
    bool on_the_way[256] = {false};
    bool done = find(plan, sample, most, prospects, on_the_way, &arena);
    rx_arena_free(&arena);
    for (unsigned byte = 0; byte < 256; byte++)
        ends_long_shots[byte] = !on_the_way[plan->dfa.classes.of[byte]];
    return done;
}
