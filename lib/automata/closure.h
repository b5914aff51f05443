/* The two halves of a subset step, shared by the eager construction and the lazy one.
 *
 * A DFA state is known by its kernel: the NFA nodes that the last byte led to, ascending. Its
 * closure, all that forks lead to from there, can be far larger, and is never stored. */
#ifndef RX_AUTOMATA_CLOSURE_H
#define RX_AUTOMATA_CLOSURE_H

#include "automata/nfa.h"

typedef struct rx_closure {
    const rx_nfa *nfa;

    /* What rx_closure_expand found, in no order. */
    uint32_t *letters, *rules;
    uint32_t letter_count, rule_count;
    uint32_t first_rule; /* 0 if there is none */
    uint32_t visited;

    /* The kernel under construction. */
    uint32_t *kernel;
    uint32_t kernel_size;

    uint32_t *marks; /* [node]: equal to `mark` if the node has been seen */
    uint32_t mark;
    uint32_t *spare;
} rx_closure;

/* False when memory runs out. No other call allocates. */
bool rx_closure_init(rx_closure *closure, const rx_nfa *nfa, rx_arena *arena);

/* `kernel` may be the closure's own, which is left as it is. */
void rx_closure_expand(rx_closure *closure, const uint32_t *kernel, size_t size);

/* Making a kernel leaves the letters and rules as they are. */
void rx_kernel_begin(rx_closure *closure);
void rx_kernel_end(rx_closure *closure);

static inline void rx_kernel_add(rx_closure *closure, uint32_t node)
{
    if (closure->marks[node] != closure->mark) {
        closure->marks[node] = closure->mark;
        closure->kernel[closure->kernel_size++] = node;
    }
}

/* Ascending, with the help of as many spare words. */
void rx_sort_numbers(uint32_t *numbers, size_t count, uint32_t *spare);

#endif
