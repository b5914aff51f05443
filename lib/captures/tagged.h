/* A tagged DFA (program/explorer.h), made ready to run. It is an immutable snapshot: of all the
 * states where they are few, and else of those that tokens have visited.
 *
 * Mostly the token is known to match, and the automaton makes use of that in three ways:
 *  - A byte that could not stand where it does takes any edge that is convenient. Many states are
 *    then left with one edge, and need not look at their byte at all. If it has no moves, the edges
 *    into such a state skip it.
 *  - Once no tag can change any more, the run stops.
 *  - In a state that jumps, the run goes on after the token's last byte of the jump set: the state
 *    would be the same there, and the registers as good. A final (?<message>.*) costs nothing.
 * On text that does not match, a run either fails or gives ordered bounds inside the text. */
#ifndef RX_CAPTURES_TAGGED_H
#define RX_CAPTURES_TAGGED_H

#include "automata/classes.h"
#include "program/explorer.h"

#include <stdatomic.h>
#include <string.h>

enum { RX_NOT_FINAL = UINT16_MAX };

typedef struct rx_tagged_edge {
    uint16_t target, moves;
    uint32_t skip; /* bytes that it passes unseen, after its own */
} rx_tagged_edge;

typedef struct rx_tagged_state {
    uint16_t final_moves; /* for a token that ends here, or RX_NOT_FINAL */
    bool jumps;
    rx_byteset jump_set;
} rx_tagged_state;

typedef struct rx_tagged {
    atomic_size_t references;
    bool whole; /* no edge leads to RX_STATE_UNKNOWN */
    rx_classes classes;
    uint32_t tag_count, register_count;
    uint32_t start;
    uint32_t second_start; /* for when a run from `start` fails; RX_STATE_FAILED if that is final */
    RX_ARRAY(rx_tagged_state) states;
    RX_ARRAY(rx_tagged_edge) edges; /* [state * classes.count + class] */
    RX_ARRAY(rx_move) moves;
    rx_words moves_end; /* [list]: where in `moves` it ends, and the next begins */

    /* The same states, as interpreter.c lays them out. */
    struct rx_routine *routines; /* [state] */
    uint16_t *steps; /* [state << step_shift | class]: a state, or their count plus an action */
    uint32_t step_shift;
    RX_ARRAY(struct rx_edge_action) actions;

    struct rx_rows *rows; /* the same for runs that go abreast, or NULL */

    /* [state]: a token has come there. NULL if that holds for all. It alone changes. */
    atomic_bool *visited;

    size_t bytes; /* of memory */
} rx_tagged;

rx_tagged *rx_tagged_retain(rx_tagged *tagged);
void rx_tagged_release(rx_tagged *tagged);

static inline bool rx_tagged_was_visited(const rx_tagged *tagged, uint32_t state)
{
    return !tagged->visited || atomic_load_explicit(&tagged->visited[state], memory_order_relaxed);
}

static inline rx_tagged_edge *rx_tagged_row(const rx_tagged *tagged, uint32_t state)
{
    return tagged->edges.items + (size_t)state * tagged->classes.count;
}

static inline bool rx_tagged_same_edge(rx_tagged_edge a, rx_tagged_edge b)
{
    return memcmp(&a, &b, sizeof a) == 0;
}

static inline const rx_move *rx_tagged_moves(const rx_tagged *tagged, uint32_t list, size_t *count)
{
    uint32_t from = list == RX_NO_MOVES ? 0 : tagged->moves_end.items[list - 1];
    *count = tagged->moves_end.items[list] - from;
    return tagged->moves.items + from;
}

/* Makes the moves of an edge. `spare` has room for as many values. */
static inline void rx_make_moves(const rx_move *moves, size_t count, uint32_t here,
                                 uint32_t *registers, uint32_t *spare)
{
    registers[RX_HERE] = here;
    if (count == 1) {
        registers[moves->to] = registers[moves->from];
        return;
    }
    for (size_t i = 0; i < count; i++)
        spare[i] = registers[moves[i].from];
    for (size_t i = 0; i < count; i++)
        registers[moves[i].to] = spare[i];
}

#endif
