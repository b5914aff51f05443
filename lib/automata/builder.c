#include "automata/builder.h"

#include <stdlib.h>

enum { STEPS_PER_STATE = 8, FREE_STEPS = 1 << 16 };

rx_builder rx_builder_start(uint32_t max_states, bool letters_are_states)
{
    uint64_t steps = (uint64_t)max_states * STEPS_PER_STATE + FREE_STEPS;
    rx_builder builder = {.nfa = calloc(1, sizeof(rx_nfa)),
                          .letters_are_states = letters_are_states,
                          .max_states = max_states,
                          .steps_left = RX_MIN(steps, (uint64_t)INT32_MAX)};
    if (!builder.nfa || !RX_PUSH(&builder.nfa->nodes, rx_fork_node(RX_NOWHERE, RX_NOWHERE)))
        builder.status = RELEX_ERROR_MEMORY;
    return builder;
}

static bool step(rx_builder *builder)
{
    if (builder->status == RELEX_OK && builder->steps_left-- == 0)
        builder->status = RELEX_ERROR_LIMIT;
    return builder->status == RELEX_OK;
}

uint32_t rx_builder_add(rx_builder *builder, rx_nfa_node node)
{
    if (!step(builder))
        return RX_NOWHERE;
    rx_nfa *nfa = builder->nfa;
    nfa->state_count += node.type == RX_NFA_LETTER || !builder->letters_are_states;
    if (nfa->state_count > builder->max_states)
        builder->status = RELEX_ERROR_LIMIT;
    else if (!RX_PUSH(&nfa->nodes, node))
        builder->status = RELEX_ERROR_MEMORY;
    return builder->status == RELEX_OK ? (uint32_t)nfa->nodes.count - 1 : RX_NOWHERE;
}

uint32_t rx_builder_fork(rx_builder *builder, uint32_t next, uint32_t other)
{
    return rx_builder_add(builder, rx_fork_node(next, other));
}

uint32_t rx_builder_either(rx_builder *builder, uint32_t one, uint32_t other)
{
    if (one == RX_NOWHERE || one == other)
        return other;
    return other == RX_NOWHERE ? one : rx_builder_fork(builder, one, other);
}

rx_nfa_node rx_builder_letter(rx_builder *builder, const rx_byteset *bytes, uint32_t next)
{
    uint32_t label = rx_intern(&builder->nfa->labels, bytes, sizeof *bytes);
    if (label == RX_NO_ID)
        builder->status = RELEX_ERROR_MEMORY;
    builder->nfa->letter_count++;
    return (rx_nfa_node){RX_NFA_LETTER, next, .label = label};
}

void rx_builder_set(rx_builder *builder, uint32_t index, rx_nfa_node node)
{
    if (builder->status == RELEX_OK)
        builder->nfa->nodes.items[index] = node;
}

bool rx_builder_enter(rx_builder *builder, const rx_node *tree)
{
    return step(builder) && tree->letters > 0;
}
