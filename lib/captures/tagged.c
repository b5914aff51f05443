/* The interpreter of tagged DFAs. jit/captures.c emits the same run as native code. */
#include "captures/tagged.h"

#include <stdlib.h>

void rx_tagged_free(rx_tagged *tagged)
{
    if (!tagged)
        return;
    free(tagged->states.items);
    free(tagged->edges.items);
    free(tagged->visited);
    rx_interner_free(&tagged->move_lists);
    free(tagged);
}

/* The registers, and as many again for values on their way. */
size_t rx_tagged_scratch_words(const rx_tagged *tagged)
{
    return 2 * (size_t)tagged->register_count;
}

static inline void make_moves(const rx_tagged *tagged, uint32_t list, uint32_t here,
                              uint32_t *registers)
{
    size_t count;
    const rx_move *moves = rx_tagged_moves(tagged, list, &count);
    uint32_t *values = registers + tagged->register_count;
    registers[RX_HERE] = here;
    if (count == 1) {
        registers[moves->to] = registers[moves->from];
        return;
    }
    for (size_t i = 0; i < count; i++)
        values[i] = registers[moves[i].from];
    for (size_t i = 0; i < count; i++)
        registers[moves[i].to] = values[i];
}

const uint32_t *rx_tagged_run(const rx_tagged *tagged, const uint8_t *token, uint32_t size,
                              uint32_t *scratch)
{
    for (uint32_t tag = 0; tag < tagged->tag_count; tag++)
        scratch[tag + 1] = RX_UNSET;

    uint32_t landing = size; /* it only falls, so all leaps together read a byte once */
    uint32_t at = 0;
    uint32_t current = tagged->start;
    while (current >= RX_TAGGED_FIRST) {
        const rx_tagged_state *state = &tagged->states.items[current];
        if (!atomic_load_explicit(&tagged->visited[current], memory_order_relaxed))
            tagged->visited[current] = true;
        if (state->leaps) {
            while (landing > at && !rx_byteset_has(&state->leap_set, token[landing - 1]))
                landing--;
            at = RX_MAX(at, landing);
        }

        const rx_tagged_edge *row = rx_tagged_row(tagged, current);
        const rx_tagged_edge stay = {(uint16_t)current, RX_NO_MOVES, 0};
        rx_tagged_edge edge = stay;
        while (at < size && rx_tagged_same_edge(edge = row[tagged->classes.of[token[at]]], stay))
            at++;
        if (at >= size) {
            if (at > size || state->final_moves == RX_NOT_FINAL)
                return NULL;
            edge = (rx_tagged_edge){RX_TAGGED_DONE, state->final_moves, 0};
        }
        if (edge.moves != RX_NO_MOVES)
            make_moves(tagged, edge.moves, at, scratch);
        current = edge.target;
        at += 1 + edge.skip;
    }
    return current == RX_TAGGED_DONE ? scratch + 1 : NULL;
}
