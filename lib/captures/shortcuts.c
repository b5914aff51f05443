#include "captures/shortcuts.h"

#include <stdlib.h>
#include <string.h>

/* A jump reads backwards until it meets its set, so it pays only if that holds most bytes. */
enum { LEAST_JUMP_BYTES = 129 };

/* States are numbered breadth first, so nearly all merges are found by the first pass. */
enum { MERGE_PASSES = 3 };

typedef struct shortcuts {
    rx_tagged *tagged;
    const rx_explorer *explorer;
    const uint32_t *explored;
    uint32_t state_count;
    uint32_t *holder;  /* [register]: the last jump candidate that had a value there */
    uint32_t *reached; /* [visit]: the last jump candidate that made it */
    uint32_t *pending; /* visits: 2 * state, plus 1 if the candidate's registers are spoilt */
    uint32_t *twin;    /* [state]: one that does the same, or itself */
    uint32_t *renumbered;
    uint16_t class_size[256];
} shortcuts;

/* Whether no token can take a failing edge of the state. */
static bool trusts(const shortcuts *s, uint32_t state)
{
    size_t size;
    uint32_t mode =
        rx_explorer_configuration(s->explorer, s->explored[state], &size)[RX_HEADER_MODE];
    return mode == RX_RUN_TRUSTING || mode == RX_RUN_MAY_CUT;
}

/* ---- Jumps towards the end of the token ---- */

static void note_registers(shortcuts *s, uint32_t state)
{
    size_t size;
    const uint32_t *words = rx_explorer_configuration(s->explorer, s->explored[state], &size);
    for (size_t at = words[RX_HEADER_FIRST_THREAD]; at < size;
         at += rx_thread_words(&s->explorer->machine))
        for (uint32_t tag = 0; tag < s->tagged->tag_count; tag++)
            s->holder[words[at + RX_THREAD_TAGS + tag]] = state;
}

static bool spoils(const shortcuts *s, uint32_t list, uint32_t state)
{
    size_t count;
    const rx_move *moves = rx_tagged_moves(s->tagged, list, &count);
    for (size_t i = 0; i < count; i++)
        if (s->holder[moves[i].to] == state)
            return true;
    return false;
}

/* True if, anywhere after `home`, the bytes on which it loops lead back to it or fail, no other
 * bytes lead back, and no way back changes its registers. */
static bool can_jump(shortcuts *s, uint32_t home)
{
    const rx_tagged_edge *home_row = rx_tagged_row(s->tagged, home);
    note_registers(s, home);
    size_t count = 0;
    s->pending[count++] = 2 * home;
    for (size_t done = 0; done < count; done++) {
        const rx_tagged_edge *row = rx_tagged_row(s->tagged, s->pending[done] / 2);
        for (uint32_t i = 0; i < s->tagged->classes.count; i++) {
            if (row[i].target == RX_STATE_FAILED && trusts(s, s->pending[done] / 2))
                continue;
            if (row[i].target < RX_STATE_FIRST)
                return false;
            bool spoilt = s->pending[done] % 2 || spoils(s, row[i].moves, home);
            bool returns = row[i].target == home;
            if (returns != (home_row[i].target == home) || (returns && spoilt))
                return false;
            uint32_t visit = 2 * row[i].target + spoilt;
            if (!returns && s->reached[visit] != home) {
                s->reached[visit] = home;
                s->pending[count++] = visit;
            }
        }
    }
    return true;
}

static void find_jump(shortcuts *s, uint32_t state)
{
    const rx_tagged_edge *row = rx_tagged_row(s->tagged, state);
    unsigned looping = 0;
    for (uint32_t i = 0; i < s->tagged->classes.count; i++)
        looping += row[i].target == state ? s->class_size[i] : 0;
    rx_tagged_state *facts = &s->tagged->states.items[state];
    facts->jumps = looping >= LEAST_JUMP_BYTES && can_jump(s, state);
    for (unsigned byte = 0; facts->jumps && byte < 256; byte++)
        if (row[s->tagged->classes.of[byte]].target == state)
            rx_byteset_add(&facts->jump_set, byte);
}

/* ---- Stopping early, and bytes that cannot occur ---- */

static bool is_settled(const shortcuts *s, uint32_t state)
{
    return s->explorer->states.items[s->explored[state] - RX_STATE_FIRST].settled;
}

/* The edge that most bytes take. Those that end the run count only if all do. */
static rx_tagged_edge usual_edge(const shortcuts *s, uint32_t state)
{
    const rx_tagged *tagged = s->tagged;
    const rx_tagged_edge *row = rx_tagged_row(tagged, state);
    uint16_t bytes[256]; /* by class, and then added up under the first class of each edge */
    memcpy(bytes, s->class_size, sizeof bytes);

    rx_tagged_edge usual = {RX_STATE_FAILED, RX_NO_MOVES, 0};
    unsigned most = 0;
    for (uint32_t i = 0; i < tagged->classes.count; i++) {
        if (row[i].target < RX_STATE_FIRST)
            continue;
        uint32_t first = 0;
        while (!rx_tagged_same_edge(row[first], row[i]))
            first++;
        if (first < i)
            bytes[first] += bytes[i];
        if (bytes[first] > most) {
            most = bytes[first];
            usual = row[i];
        }
    }
    return usual;
}

static void fill_failing_edges(const shortcuts *s, uint32_t state)
{
    const rx_tagged *tagged = s->tagged;
    rx_tagged_edge usual = usual_edge(s, state);
    rx_tagged_edge *row = rx_tagged_row(tagged, state);
    for (uint32_t i = 0; i < tagged->classes.count; i++)
        if (row[i].target == RX_STATE_FAILED)
            row[i] = usual;
}

/* ---- Merging states that have become alike, such as those that spell out a month ---- */

typedef struct behaviour {
    rx_byteset jump_set;
    uint32_t final_moves;
    rx_tagged_edge edges[256];
} behaviour;

static uint32_t survivor(const shortcuts *s, uint32_t state)
{
    while (s->twin[state] != state)
        state = s->twin[state];
    return state;
}

static uint32_t intern_behaviour(const shortcuts *s, rx_interner *known, uint32_t state)
{
    const rx_tagged *tagged = s->tagged;
    behaviour key; /* only as much of it is set as is interned */
    key.jump_set = tagged->states.items[state].jump_set;
    key.final_moves = tagged->states.items[state].final_moves;
    for (uint32_t i = 0; i < tagged->classes.count; i++) {
        rx_tagged_edge edge = rx_tagged_row(tagged, state)[i];
        uint32_t target = survivor(s, edge.target);
        edge.target = (uint16_t)(target == state ? UINT16_MAX : target);
        key.edges[i] = edge;
    }
    return rx_intern(known, &key,
                     offsetof(behaviour, edges) + tagged->classes.count * sizeof(rx_tagged_edge));
}

static bool merge_alike(shortcuts *s)
{
    rx_interner known = {0};
    uint32_t *owner = s->pending; /* [behaviour] */
    uint32_t id = 0;
    for (uint32_t state = s->state_count - 1; id != RX_NO_ID && state >= RX_STATE_FIRST; state--) {
        if (s->twin[state] != state)
            continue;
        size_t fresh = known.keys.count;
        id = intern_behaviour(s, &known, state);
        if (id == fresh)
            owner[id] = state;
        else if (id != RX_NO_ID)
            s->twin[state] = owner[id];
    }
    rx_interner_free(&known);
    return id != RX_NO_ID;
}

/* ---- Skipping states that only count bytes ---- */

/* Whether every byte takes the state along one edge with no moves. That edge must lead to a later
 * state, so that a chain of idle states ends. */
static bool is_idle(const shortcuts *s, uint32_t state)
{
    const rx_tagged_state *facts = &s->tagged->states.items[state];
    const rx_tagged_edge *row = rx_tagged_row(s->tagged, state);
    bool idle = state >= RX_STATE_FIRST && !facts->jumps && facts->final_moves == RX_NOT_FINAL &&
                row->moves == RX_NO_MOVES && row->target > state;
    for (uint32_t i = 1; idle && i < s->tagged->classes.count; i++)
        idle = rx_tagged_same_edge(row[i], row[0]);
    return idle;
}

/* An idle state gets the failed state as its twin, so that drop_merged removes it. */
static void skip_idle_states(shortcuts *s)
{
    rx_tagged *tagged = s->tagged;
    for (uint32_t state = 0; state < s->state_count; state++)
        s->twin[state] =
            state != tagged->start && state != tagged->second_start && is_idle(s, state)
                ? RX_STATE_FAILED
                : state;
    for (uint32_t state = s->state_count - 1; state >= RX_STATE_FIRST; state--) {
        rx_tagged_edge *row = rx_tagged_row(tagged, state);
        for (rx_tagged_edge *edge = row; edge < row + tagged->classes.count; edge++) {
            while (s->twin[edge->target] != edge->target) {
                const rx_tagged_edge *next = rx_tagged_row(tagged, edge->target);
                *edge = (rx_tagged_edge){next->target, edge->moves, edge->skip + 1 + next->skip};
            }
        }
    }
}

static void drop_merged(shortcuts *s)
{
    rx_tagged *tagged = s->tagged;
    tagged->states.count = 0;
    for (uint32_t state = 0; state < s->state_count; state++)
        if (s->twin[state] == state)
            s->renumbered[state] = (uint32_t)tagged->states.count++;

    for (uint32_t state = RX_STATE_FIRST; state < s->state_count; state++) {
        if (s->twin[state] != state)
            continue;
        tagged->states.items[s->renumbered[state]] = tagged->states.items[state];
        for (uint32_t i = 0; i < tagged->classes.count; i++) {
            rx_tagged_edge edge = rx_tagged_row(tagged, state)[i];
            edge.target = (uint16_t)s->renumbered[survivor(s, edge.target)];
            rx_tagged_row(tagged, s->renumbered[state])[i] = edge;
        }
    }
    tagged->start = s->renumbered[survivor(s, tagged->start)];
    tagged->second_start = s->renumbered[survivor(s, tagged->second_start)];
    s->state_count = (uint32_t)tagged->states.count;
}

/* ---- Merging classes that have become alike ---- */

static bool merge_classes(rx_tagged *tagged)
{
    rx_interner columns = {0};
    rx_tagged_edge *column = malloc(tagged->states.count * sizeof *column);
    uint8_t merged[256] = {0};
    uint32_t id = column ? 0 : RX_NO_ID;
    for (uint32_t i = 0; id != RX_NO_ID && i < tagged->classes.count; i++) {
        for (uint32_t state = 0; state < tagged->states.count; state++)
            column[state] = rx_tagged_row(tagged, state)[i];
        id = rx_intern(&columns, column, tagged->states.count * sizeof *column);
        merged[i] = (uint8_t)id;
    }
    if (id != RX_NO_ID) {
        tagged->classes.count = (uint32_t)columns.keys.count;
        for (unsigned byte = 0; byte < 256; byte++)
            tagged->classes.of[byte] = merged[tagged->classes.of[byte]];
        for (uint32_t i = 0; i < tagged->classes.count; i++)
            for (uint32_t state = 0; state < tagged->states.count; state++)
                rx_tagged_row(tagged, state)[i] =
                    ((const rx_tagged_edge *)columns.keys.items[i].bytes)[state];
    }
    free(column);
    rx_interner_free(&columns);
    return id != RX_NO_ID;
}

static bool take_all(shortcuts *s)
{
    for (unsigned byte = 0; byte < 256; byte++)
        s->class_size[s->tagged->classes.of[byte]]++;
    for (uint32_t state = 0; state < s->state_count; state++) {
        bool runs = state >= RX_STATE_FIRST;
        s->twin[state] = runs && is_settled(s, state) ? RX_STATE_DONE : state;
        if (runs && s->twin[state] == state)
            find_jump(s, state);
    }
    for (uint32_t state = RX_STATE_FIRST; state < s->state_count; state++)
        if (trusts(s, state))
            fill_failing_edges(s, state);
    for (unsigned pass = 0; pass < MERGE_PASSES; pass++)
        if (!merge_alike(s))
            return false;
    drop_merged(s);
    skip_idle_states(s);
    drop_merged(s);
    return merge_classes(s->tagged);
}

bool rx_take_shortcuts(rx_tagged *tagged, const rx_explorer *explorer, const uint32_t *explored)
{
    rx_arena arena = {0};
    size_t count = tagged->states.count;
    shortcuts s = {.tagged = tagged,
                   .explorer = explorer,
                   .explored = explored,
                   .state_count = (uint32_t)count};
    bool done = (s.holder = RX_NEW(&arena, uint32_t, tagged->register_count)) &&
                (s.reached = RX_NEW(&arena, uint32_t, 2 * count)) &&
                (s.pending = RX_NEW(&arena, uint32_t, 2 * count)) &&
                (s.twin = RX_NEW(&arena, uint32_t, count)) &&
                (s.renumbered = RX_NEW(&arena, uint32_t, count)) && take_all(&s);
    rx_arena_free(&arena);
    return done;
}
