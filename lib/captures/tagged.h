/* A DFA whose edges move positions between registers, after Laurikari and Trofimovich.
 *
 * Threads that disagree about a tag keep their values in different registers, until a later byte
 * shows which was right. The moves of an edge all happen at once, before its byte is passed.
 * Register RX_HERE holds the position, and the others start as RX_UNSET. In the end, tag t is in
 * register t + 1.
 *
 * The token is known to match, and the automaton makes use of that in three ways:
 *  - A byte that could not stand where it does takes any edge that is convenient. Many states are
 *    then left with one edge, and need not look at their byte at all. If it has no moves, the edges
 *    into such a state skip it.
 *  - Once no tag can change any more, the run stops.
 *  - In a state that leaps, the run goes on after the token's last byte of the leap set: the state
 *    would be the same there, and the registers as good. A final (?<message>.*) costs nothing.
 * On text that does not match, a run either fails or gives ordered bounds inside the text. */
#ifndef RX_CAPTURES_TAGGED_H
#define RX_CAPTURES_TAGGED_H

#include "automata/classes.h"
#include "captures/program.h"
#include "support/interner.h"

#include <stdatomic.h>
#include <string.h>

enum { RX_HERE = 0 };

/* The two states that end a run, and the first of the others. */
enum { RX_TAGGED_FAILED, RX_TAGGED_DONE, RX_TAGGED_FIRST };

/* Lists of moves go by number. */
enum { RX_NO_MOVES = 0, RX_NOT_FINAL = UINT16_MAX };

typedef struct rx_move {
    uint32_t to, from;
} rx_move;

typedef struct rx_tagged_edge {
    uint16_t target, moves;
    uint32_t skip; /* bytes that it passes unseen, after its own */
} rx_tagged_edge;

typedef struct rx_tagged_state {
    uint16_t final_moves; /* for a token that ends here, or RX_NOT_FINAL */
    bool leaps;
    rx_byteset leap_set;
} rx_tagged_state;

typedef struct rx_tagged {
    rx_classes classes;
    uint32_t tag_count, register_count;
    uint32_t start;
    RX_ARRAY(rx_tagged_state) states;
    RX_ARRAY(rx_tagged_edge) edges; /* [state * classes.count + class] */
    rx_interner move_lists;         /* arrays of rx_move */
    atomic_bool *visited;           /* [state]: by some run. All else is immutable. */
} rx_tagged;

/* Takes its work from `*budget`. RELEX_ERROR_LIMIT if that runs out, or there are too many states
 * or registers. */
relex_status rx_tagged_build(rx_tagged **tagged, const rx_program *program, size_t *budget);
void rx_tagged_free(rx_tagged *tagged);

size_t rx_tagged_scratch_words(const rx_tagged *tagged);

/* The tags, which lie in `scratch`, or NULL if the run fails. */
const uint32_t *rx_tagged_run(const rx_tagged *tagged, const uint8_t *token, uint32_t size,
                              uint32_t *scratch);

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
    const rx_key *key = &tagged->move_lists.keys.items[list];
    *count = key->size / sizeof(rx_move);
    return key->bytes;
}

#endif
