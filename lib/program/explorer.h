/* The subset construction over a program, an edge at a time, as texts ask for it.
 *
 * A state is a configuration (stepper.h). With tags, each thread holds the register of each tag.
 * The distinct values of a tag take its registers in the order of the threads, so configurations
 * that differ only by a renaming of registers are one state, and the edge does the renaming. This
 * is the tagged DFA of Laurikari and Trofimovich: the moves of an edge all happen at once, before
 * its byte is passed. Register RX_HERE holds the position, and in the end tag t is in t + 1.
 *
 * A lazy loop keeps a thread alive beside every better one, in case they all fail, and that
 * multiplies states and moves. So a tagged run first speculates that they will not: once a better
 * thread has got into another loop, the lazy one and all after it are cut. If that run matches, the
 * match is the right one. If not, the text is run again with every thread. */
#ifndef RX_PROGRAM_EXPLORER_H
#define RX_PROGRAM_EXPLORER_H

#include "program/stepper.h"

enum { RX_HERE = 0 };

/* The states that end a run, and the first of the others. */
enum {
    RX_STATE_FAILED,
    RX_STATE_DONE,    /* the text has matched; without tags, it is certain to */
    RX_STATE_UNKNOWN, /* the state is yet to be made */
    RX_STATE_FIRST
};

/* Lists of moves go by number. */
enum { RX_NO_MOVES = 0 };

typedef struct rx_move {
    uint32_t to, from;
} rx_move;

/* What a tagged run knows of its text. */
typedef enum rx_run_mode {
    RX_RUN_CHECKING, /* nothing */
    RX_RUN_TRUSTING, /* that it matches */
    RX_RUN_MAY_CUT,  /* the same, and the run speculates */
    RX_RUN_HAS_CUT,  /* nothing, since it may match by a thread that was cut */
    RX_RUN_MODE_COUNT
} rx_run_mode;

/* The mode for a second run, after a speculation has failed. Other modes stay as they are. */
static inline rx_run_mode rx_without_speculation(rx_run_mode mode)
{
    return mode == RX_RUN_MAY_CUT   ? RX_RUN_TRUSTING
           : mode == RX_RUN_HAS_CUT ? RX_RUN_CHECKING
                                    : mode;
}

typedef struct rx_explored_edge {
    const rx_byteset *bytes; /* NULL for the end of the text */
    uint32_t target, moves;
    uint32_t sibling; /* the next edge of its state; 0 after the last */
} rx_explored_edge;

typedef struct rx_explored_state {
    uint32_t first_edge, end_edge; /* 0 for none */
    bool settled; /* a run may stop here, since its text matches and no tag can change any more */
} rx_explored_state;

/* What the explorers of one owner share. All zeros is ready. */
typedef struct rx_workbench {
    rx_stepper stepper;
    rx_interner byte_sets;
    RX_ARRAY(rx_move) moves;
    rx_words renamed; /* [register]: its new name + 1, while a tag's registers are given out */
    size_t bytes;     /* of memory, in all the explorers */
    uint64_t states_made;
} rx_workbench;

/* Ready once `machine` has its program and its count of tags, and the rest is zero. */
typedef struct rx_explorer {
    rx_machine machine;
    rx_interner configurations;         /* of state RX_STATE_FIRST + id */
    RX_ARRAY(rx_explored_state) states; /* likewise */
    RX_ARRAY(rx_explored_edge) edges;   /* of edge n at [n - 1] */
    rx_interner move_lists;             /* arrays of rx_move, of list n at [n - 1] */
    uint32_t register_count;
    uint32_t start[RX_RUN_MODE_COUNT]; /* 0 until it is asked for */
    size_t bytes;                      /* its share of the workbench's */
} rx_explorer;

relex_status rx_explorer_start(rx_explorer *explorer, rx_workbench *bench, rx_run_mode mode,
                               uint32_t *state);

/* The edge of a symbol, if it has been made. */
static inline const rx_explored_edge *rx_explorer_find(const rx_explorer *explorer, uint32_t state,
                                                       unsigned symbol)
{
    const rx_explored_state *known = &explorer->states.items[state - RX_STATE_FIRST];
    uint32_t edge = symbol == RX_END_OF_TEXT ? known->end_edge : known->first_edge;
    while (edge != 0 && symbol != RX_END_OF_TEXT &&
           !rx_byteset_has(explorer->edges.items[edge - 1].bytes, symbol))
        edge = explorer->edges.items[edge - 1].sibling;
    return edge != 0 ? &explorer->edges.items[edge - 1] : NULL;
}

/* Makes the edge of a symbol. Without `may_add` it makes no state: the edge may then lead to
 * RX_STATE_UNKNOWN, in which case it is not kept, and its bytes last until the next call. */
relex_status rx_explorer_make(rx_explorer *explorer, rx_workbench *bench, uint32_t state,
                              unsigned symbol, bool may_add, rx_explored_edge *edge);

static inline relex_status rx_explorer_follow(rx_explorer *explorer, rx_workbench *bench,
                                              uint32_t state, unsigned symbol, bool may_add,
                                              rx_explored_edge *edge)
{
    const rx_explored_edge *known = rx_explorer_find(explorer, state, symbol);
    if (!known)
        return rx_explorer_make(explorer, bench, state, symbol, may_add, edge);
    *edge = *known;
    return RELEX_OK;
}

static inline uint32_t rx_explorer_state_count(const rx_explorer *explorer)
{
    return RX_STATE_FIRST + (uint32_t)explorer->states.count;
}

static inline const uint32_t *rx_explorer_configuration(const rx_explorer *explorer, uint32_t state,
                                                        size_t *size)
{
    const rx_key *key = &explorer->configurations.keys.items[state - RX_STATE_FIRST];
    *size = key->size / sizeof(uint32_t);
    return key->bytes;
}

static inline const rx_move *rx_explorer_moves(const rx_explorer *explorer, uint32_t list,
                                               size_t *count)
{
    const rx_key *key = list == RX_NO_MOVES ? NULL : &explorer->move_lists.keys.items[list - 1];
    *count = key ? key->size / sizeof(rx_move) : 0;
    return key ? key->bytes : NULL;
}

/* Forgets all states. */
void rx_explorer_clear(rx_explorer *explorer, rx_workbench *bench);

/* Forgets all states but this one, which gets a new number. On a failure it forgets that too. */
relex_status rx_explorer_keep_only(rx_explorer *explorer, rx_workbench *bench, uint32_t *state);

/* The memory of the bench and its explorers. */
static inline size_t rx_workbench_bytes(const rx_workbench *bench)
{
    return bench->bytes + rx_interner_bytes(&bench->byte_sets);
}

/* Both are for when no explorer has an edge left. */
void rx_workbench_clear(rx_workbench *bench);
void rx_workbench_free(rx_workbench *bench);

#endif
