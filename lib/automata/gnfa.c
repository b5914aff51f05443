/* Removing state q turns each path p -a-> q -b-> r into an edge p -a l* b-> r, where l is the loop
 * at q. The order decides the length of the result, so the next to go is always the state whose
 * removal copies least text. */
#include "automata/gnfa.h"

#include <stdlib.h>

typedef enum side { IN, OUT } side;

typedef struct edge {
    uint32_t beyond[2]; /* for the state that it goes IN to, and the one it comes OUT of */
    uint32_t next[2];   /* in the lists of those states */
    uint32_t term;
} edge;

/* Its lists keep edges to removed states; its counts and sizes do not. */
typedef struct state {
    uint32_t first[2], count[2];
    uint64_t size[2];
    uint32_t loop;
    bool removed;
} state;

typedef struct candidate {
    uint64_t cost;
    uint32_t state;
} candidate;

struct rx_gnfa {
    rx_terms *terms;
    state *states;
    uint32_t state_count;
    RX_ARRAY(edge) edges;
    rx_interner edge_ids;     /* of {from, to} */
    RX_ARRAY(candidate) heap; /* one whose cost has changed since is stale */
    uint64_t size;            /* of all that is left */
};

rx_gnfa *rx_gnfa_new(rx_terms *terms, uint32_t state_count)
{
    rx_gnfa *gnfa = calloc(1, sizeof *gnfa);
    state *states = calloc(state_count, sizeof *states);
    if (!gnfa || !states) {
        free(gnfa);
        free(states);
        return NULL;
    }
    for (uint32_t i = 0; i < state_count; i++)
        states[i] = (state){.first = {RX_NO_ID, RX_NO_ID}, .loop = RX_EMPTY_TERM};
    *gnfa = (rx_gnfa){.terms = terms, .states = states, .state_count = state_count};
    return gnfa;
}

void rx_gnfa_free(rx_gnfa *gnfa)
{
    if (!gnfa)
        return;
    free(gnfa->states);
    free(gnfa->edges.items);
    free(gnfa->heap.items);
    rx_interner_free(&gnfa->edge_ids);
    free(gnfa);
}

static uint64_t size_of(const rx_gnfa *gnfa, uint32_t term)
{
    return term == RX_EMPTY_TERM ? 0 : rx_term_extent_of(gnfa->terms, term).size;
}

/* Adds the edge to the counts and sizes of its states, or with a sign of -1 subtracts it. */
static void account(rx_gnfa *gnfa, const edge *e, int sign)
{
    uint64_t size = size_of(gnfa, e->term) * (uint64_t)sign;
    for (side s = IN; s <= OUT; s++) {
        state *owner = &gnfa->states[e->beyond[!s]];
        owner->count[s] += (uint32_t)sign;
        owner->size[s] += size;
    }
    gnfa->size += size;
}

static void add_loop(rx_gnfa *gnfa, state *at, uint32_t term)
{
    gnfa->size -= size_of(gnfa, at->loop);
    at->loop = at->loop == RX_EMPTY_TERM ? term : rx_term_choice(gnfa->terms, at->loop, term);
    gnfa->size += size_of(gnfa, at->loop);
}

void rx_gnfa_add(rx_gnfa *gnfa, uint32_t from, uint32_t to, uint32_t term)
{
    if (from == to) {
        add_loop(gnfa, &gnfa->states[from], term);
        return;
    }
    const uint32_t ends[] = {from, to};
    uint32_t id = rx_intern(&gnfa->edge_ids, ends, sizeof ends);
    uint32_t *into = &gnfa->states[to].first[IN];
    uint32_t *out_of = &gnfa->states[from].first[OUT];
    if (id < gnfa->edges.count) {
        edge *known = &gnfa->edges.items[id];
        account(gnfa, known, -1);
        known->term = rx_term_choice(gnfa->terms, known->term, term);
    } else if (id == gnfa->edges.count &&
               RX_PUSH(&gnfa->edges, (edge){{from, to}, {*into, *out_of}, term})) {
        *into = *out_of = id;
    } else {
        gnfa->terms->failed = true;
        return;
    }
    account(gnfa, &gnfa->edges.items[id], 1);
}

static uint64_t cost_of(const rx_gnfa *gnfa, uint32_t index)
{
    const state *s = &gnfa->states[index];
    uint64_t paths = (uint64_t)s->count[IN] * s->count[OUT];
    return s->size[IN] * (s->count[OUT] - 1) + s->size[OUT] * (s->count[IN] - 1) +
           size_of(gnfa, s->loop) * (paths - 1);
}

/* Ties go to the state nearest the end, which keeps shared prefixes shared. */
static bool goes_before(candidate one, candidate other)
{
    return one.cost != other.cost ? one.cost < other.cost : one.state > other.state;
}

static void nominate(rx_gnfa *gnfa, uint32_t index)
{
    candidate rising = {cost_of(gnfa, index), index};
    if (!RX_PUSH(&gnfa->heap, rising)) {
        gnfa->terms->failed = true;
        return;
    }
    candidate *heap = gnfa->heap.items;
    size_t at = gnfa->heap.count - 1;
    for (; at > 0 && goes_before(rising, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = rising;
}

static candidate take_cheapest(rx_gnfa *gnfa)
{
    candidate *heap = gnfa->heap.items;
    candidate cheapest = heap[0];
    size_t count = --gnfa->heap.count;
    size_t at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && goes_before(heap[child + 1], heap[child]);
        if (!goes_before(heap[child], heap[count]))
            break;
        heap[at] = heap[child];
    }
    heap[at] = heap[count];
    return cheapest;
}

/* Unlinks the edges to removed states, and subtracts the others from the counts. */
static void detach_edges(rx_gnfa *gnfa, state *at, side s)
{
    for (uint32_t *link = &at->first[s]; *link != RX_NO_ID;) {
        edge *e = &gnfa->edges.items[*link];
        if (gnfa->states[e->beyond[s]].removed) {
            *link = e->next[s];
        } else {
            account(gnfa, e, -1);
            link = &e->next[s];
        }
    }
}

static void nominate_neighbours(rx_gnfa *gnfa, const state *at, side s)
{
    for (uint32_t id = at->first[s]; id != RX_NO_ID; id = gnfa->edges.items[id].next[s]) {
        if (gnfa->edges.items[id].beyond[s] >= RX_GNFA_FIRST_INNER)
            nominate(gnfa, gnfa->edges.items[id].beyond[s]);
    }
}

static void remove_state(rx_gnfa *gnfa, state *gone, uint64_t max_size)
{
    detach_edges(gnfa, gone, IN);
    detach_edges(gnfa, gone, OUT);
    gone->removed = true;
    gnfa->size -= size_of(gnfa, gone->loop);
    uint32_t loops = rx_term_star(gnfa->terms, gone->loop);
    for (uint32_t in = gone->first[IN]; in != RX_NO_ID && gnfa->size <= max_size;) {
        edge before = gnfa->edges.items[in];
        uint32_t prefix = rx_term_sequence(gnfa->terms, before.term, loops);
        for (uint32_t out = gone->first[OUT]; out != RX_NO_ID;) {
            edge after = gnfa->edges.items[out];
            rx_gnfa_add(gnfa, before.beyond[IN], after.beyond[OUT],
                        rx_term_sequence(gnfa->terms, prefix, after.term));
            out = after.next[OUT];
        }
        in = before.next[IN];
    }
    nominate_neighbours(gnfa, gone, IN);
    nominate_neighbours(gnfa, gone, OUT);
}

relex_status rx_gnfa_reduce(rx_gnfa *gnfa, uint64_t max_growth, uint32_t *term)
{
    uint64_t max_size = gnfa->size + max_growth;
    for (uint32_t index = RX_GNFA_FIRST_INNER; index < gnfa->state_count; index++)
        nominate(gnfa, index);
    while (gnfa->heap.count > 0 && gnfa->size <= max_size && !gnfa->terms->failed) {
        candidate next = take_cheapest(gnfa);
        if (!gnfa->states[next.state].removed && next.cost == cost_of(gnfa, next.state))
            remove_state(gnfa, &gnfa->states[next.state], max_size);
    }
    if (gnfa->terms->failed)
        return RELEX_ERROR_MEMORY;
    if (gnfa->size > max_size)
        return RELEX_ERROR_LIMIT;
    const uint32_t ends[] = {RX_GNFA_SOURCE, RX_GNFA_SINK};
    *term = gnfa->edges.items[rx_interner_find(&gnfa->edge_ids, ends, sizeof ends)].term;
    return RELEX_OK;
}
