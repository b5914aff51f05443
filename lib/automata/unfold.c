/* An NFA for a pattern with look-arounds or atomic groups, which neither textbook construction
 * handles.
 *
 * A thread of the pattern's program (program/stepper.h), with its guard and the state of its
 * look-behinds, needs nothing else to go on. So such threads are the states of a plain NFA, and the
 * stepper finds their edges. Only the commands that show a spec need this; scanners work on the
 * program itself. */
#include "automata/builder.h"
#include "program/compile.h"
#include "program/stepper.h"

#include <stdlib.h>
#include <string.h>

enum { WORK_PER_STATE = 16, ROOM_PER_STATE = 4 };

typedef struct unfolder {
    rx_builder *builder;
    rx_machine machine;
    rx_stepper stepper;
    rx_interner states; /* configurations of one thread */
    rx_words node_of;   /* [state] */
    rx_words key;
} unfolder;

static bool check(unfolder *u, relex_status status)
{
    if (u->builder->status == RELEX_OK)
        u->builder->status = status;
    return u->builder->status == RELEX_OK;
}

/* The node of the thread at this place in the stepper's configuration. */
static uint32_t node_of_thread(unfolder *u, size_t at)
{
    const uint32_t *words = u->stepper.next.items;
    size_t shared = words[RX_HEADER_FIRST_THREAD];
    uint32_t id = RX_NO_ID;
    if (RX_RESERVE(&u->key, shared + RX_THREAD_TAGS)) {
        memcpy(u->key.items, words, shared * sizeof *words);
        memcpy(u->key.items + shared, words + at, RX_THREAD_TAGS * sizeof *words);
        id = rx_intern(&u->states, u->key.items, (shared + RX_THREAD_TAGS) * sizeof *words);
    }
    if (id == u->node_of.count &&
        !RX_PUSH(&u->node_of, rx_builder_fork(u->builder, RX_NOWHERE, RX_NOWHERE)))
        id = RX_NO_ID;
    return check(u, id == RX_NO_ID ? RELEX_ERROR_MEMORY : RELEX_OK) ? u->node_of.items[id]
                                                                    : RX_NOWHERE;
}

static bool step(unfolder *u, uint32_t state, unsigned symbol)
{
    rx_key from = u->states.keys.items[state];
    if (u->stepper.work > (uint64_t)u->builder->max_states * WORK_PER_STATE)
        return check(u, RELEX_ERROR_LIMIT);
    return check(
        u, rx_step(&u->stepper, &u->machine, from.bytes, from.size / sizeof(uint32_t), symbol, 0));
}

static void add_edges(unfolder *u, uint32_t state, uint32_t final)
{
    rx_builder *builder = u->builder;
    const rx_words *next = &u->stepper.next;
    uint32_t ways = step(u, state, RX_END_OF_TEXT) && u->stepper.certain ? final : RX_NOWHERE;
    rx_byteset left = rx_all_bytes();
    for (unsigned byte = 0; byte < 256 && step(u, state, byte);
         byte = rx_byteset_next(&left, byte)) {
        rx_byteset_keep(&left, &u->stepper.alike, false);
        for (size_t at = next->items[RX_HEADER_FIRST_THREAD]; at < next->count;
             at += RX_THREAD_TAGS) {
            rx_nfa_node letter =
                rx_builder_letter(builder, &u->stepper.alike, node_of_thread(u, at));
            ways = rx_builder_either(builder, ways, rx_builder_add(builder, letter));
        }
    }
    rx_builder_set(builder, u->node_of.items[state], rx_fork_node(ways, RX_NOWHERE));
}

uint32_t rx_unfold(rx_builder *builder, const rx_pattern *pattern, uint32_t rule)
{
    rx_program program;
    unfolder u = {.builder = builder, .machine.program = &program};
    size_t room = (size_t)builder->max_states * ROOM_PER_STATE;
    uint32_t final = rx_builder_add(builder, rx_final_node(rule));
    uint32_t start = RX_NOWHERE;
    if (check(&u,
              rx_program_build(&program, pattern->head, pattern->capture_count, false, &room)) &&
        check(&u, rx_stepper_start(&u.stepper, &u.machine)))
        start = node_of_thread(&u, RX_HEADER_WORDS);
    for (uint32_t state = 0; builder->status == RELEX_OK && state < u.node_of.count; state++)
        add_edges(&u, state, final);
    rx_program_free(&program);
    rx_guards_free(&u.machine.guards);
    rx_stepper_free(&u.stepper);
    rx_interner_free(&u.states);
    free(u.node_of.items);
    free(u.key.items);
    return start;
}
