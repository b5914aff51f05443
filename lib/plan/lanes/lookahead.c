#include "plan/lanes/lookahead.h"

#include "automata/incoming.h"

enum { BLANKS = 2, MOST_LOOP_BYTES = 127, LEAST_BYTES_TO_ACCEPT = 3, CHANCE_FAILURES = 2 };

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

/* Finds the states that follow a newline, and those that follow the inside of a string. If one of
 * the first were predicted to fail, no byte would end pending look-ahead, and no mark would ever be
 * final. With one of the second, hardly any byte would. */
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

/* Notes the byte classes of all edges on the paths that lead to the listed states. */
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

/* How the sample's attempts ended, of those that reached a state with more look-ahead than a patch
 * can undo. */
typedef struct results {
    uint32_t matches, failures;
} results;

static void count_results(const rx_plan *plan, const rx_sample *sample,
                          const rx_lookahead *lookahead, results *by_state)
{
    const rx_dfa *dfa = &plan->dfa;
    for (rx_sampled_match match = {0}; rx_sample_next_match(sample, plan, &match);) {
        uint32_t state = dfa->start[match.entry];
        uint32_t ahead = 0;
        for (uint32_t i = 0; i < match.reach; i++) {
            uint32_t next = rx_dfa_step(dfa, state, match.text[i]);
            ahead = dfa->accept[next] ? 0 : ahead + (lookahead[next].loops ? RX_MOST_AGE : 1);
            if (ahead >= RX_MOST_AGE && next != state)
                ++*(i < match.end ? &by_state[next].matches : &by_state[next].failures);
            state = next;
        }
    }
}

static bool find(const rx_plan *plan, const rx_sample *sample, uint32_t most,
                 rx_lookahead *lookahead, bool on_the_way[256], rx_arena *arena)
{
    const rx_dfa *dfa = &plan->dfa;
    search past_newline, past_string, found;
    results *by_state = RX_NEW(arena, results, dfa->state_count);
    unsigned *loop_sizes = RX_NEW(arena, unsigned, dfa->state_count);
    if (!by_state || !loop_sizes || !search_init(&past_newline, dfa, arena) ||
        !search_init(&past_string, dfa, arena) || !search_init(&found, dfa, arena))
        return false;
    for (uint32_t state = RX_DEAD; state < dfa->state_count; state++) {
        loop_sizes[state] = state != RX_DEAD ? loop_bytes(dfa, state) : 0;
        lookahead[state] = (rx_lookahead){.loops = loop_sizes[state] > BLANKS};
    }
    find_far_states(&past_newline, &past_string, dfa, loop_sizes);
    if (sample)
        count_results(plan, sample, lookahead, by_state);

    uint32_t guessed = 0;
    for (uint32_t state = RX_DEAD + 1; state < dfa->state_count; state++) {
        results r = by_state[state];
        if (past_newline.has[state] || r.matches > r.failures)
            continue;
        bool is_guessed = loop_sizes[state] > 0 && guessed < most && !past_string.has[state] &&
                          !accepts_within(dfa, state, LEAST_BYTES_TO_ACCEPT - 1);
        guessed += is_guessed;
        lookahead[state].likely_fails = is_guessed || r.failures > r.matches + CHANCE_FAILURES;
        if (lookahead[state].likely_fails)
            add(&found, state);
    }
    return found.count == 0 || trace_back(&found, dfa, on_the_way, arena);
}

bool rx_predict_lookahead(const rx_plan *plan, const rx_sample *sample, uint32_t most,
                          rx_lookahead *lookahead, bool ends_lookahead[256])
{
    rx_arena arena = {0};
    bool on_the_way[256] = {false};
    bool done = find(plan, sample, most, lookahead, on_the_way, &arena);
    rx_arena_free(&arena);
    for (unsigned byte = 0; byte < 256; byte++)
        ends_lookahead[byte] = !on_the_way[plan->dfa.classes.of[byte]];
    return done;
}
