#include "automata/closure.h"

#include <string.h>

enum { LONGEST_INSERTION_SORT = 48 };

bool rx_closure_init(rx_closure *closure, const rx_nfa *nfa, rx_arena *arena)
{
    size_t kernel_room = (size_t)nfa->letter_count + 1;
    *closure = (rx_closure){.nfa = nfa,
                            .letters = RX_NEW(arena, uint32_t, nfa->letter_count),
                            .rules = RX_NEW(arena, uint32_t, nfa->rule_count),
                            .kernel = RX_NEW(arena, uint32_t, kernel_room),
                            .marks = RX_NEW(arena, uint32_t, nfa->nodes.count),
                            .spare = RX_NEW(arena, uint32_t, nfa->nodes.count)};
    return closure->letters && closure->rules && closure->kernel && closure->marks &&
           closure->spare;
}

/* RX_NOWHERE always counts as seen, which spares every loop a test. */
static void forget_marks(rx_closure *closure)
{
    if (++closure->mark == 0) {
        memset(closure->marks, 0, closure->nfa->nodes.count * sizeof *closure->marks);
        closure->mark = 1;
    }
    closure->marks[RX_NOWHERE] = closure->mark;
}

static uint32_t enqueue(rx_closure *closure, uint32_t queued, uint32_t node)
{
    if (closure->marks[node] == closure->mark)
        return queued;
    closure->marks[node] = closure->mark;
    closure->spare[queued] = node;
    return queued + 1;
}

void rx_closure_expand(rx_closure *closure, const uint32_t *kernel, size_t size)
{
    const rx_nfa_node *nodes = closure->nfa->nodes.items;
    uint32_t queued = 0;
    uint32_t letter_count = 0;
    forget_marks(closure);
    closure->rule_count = closure->first_rule = 0;
    for (size_t i = 0; i < size; i++)
        queued = enqueue(closure, queued, kernel[i]);
    for (uint32_t i = 0; i < queued; i++) {
        uint32_t index = closure->spare[i];
        const rx_nfa_node *node = &nodes[index];
        if (node->type == RX_NFA_LETTER) {
            closure->letters[letter_count++] = index;
        } else if (node->type == RX_NFA_FORK) {
            queued = enqueue(closure, enqueue(closure, queued, node->next), node->other);
        } else {
            closure->rules[closure->rule_count++] = node->rule;
            if (closure->first_rule == 0 || node->rule < closure->first_rule)
                closure->first_rule = node->rule;
        }
    }
    closure->letter_count = letter_count;
    closure->visited = queued;
}

void rx_kernel_begin(rx_closure *closure)
{
    forget_marks(closure);
    closure->kernel_size = 0;
}

void rx_kernel_end(rx_closure *closure)
{
    rx_sort_numbers(closure->kernel, closure->kernel_size, closure->spare);
}

static void insertion_sort(uint32_t *numbers, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        uint32_t number = numbers[i];
        size_t at = i;
        for (; at > 0 && numbers[at - 1] > number; at--)
            numbers[at] = numbers[at - 1];
        numbers[at] = number;
    }
}

static void sort_by_byte(uint32_t *numbers, size_t count, uint32_t *spare, unsigned shift)
{
    uint32_t place[257] = {0};
    for (size_t i = 0; i < count; i++)
        place[(numbers[i] >> shift & 0xFF) + 1]++;
    for (unsigned digit = 1; digit < 256; digit++)
        place[digit] += place[digit - 1];
    for (size_t i = 0; i < count; i++)
        spare[place[numbers[i] >> shift & 0xFF]++] = numbers[i];
    memcpy(numbers, spare, count * sizeof *numbers);
}

/* Not qsort, which may allocate. */
void rx_sort_numbers(uint32_t *numbers, size_t count, uint32_t *spare)
{
    if (count <= LONGEST_INSERTION_SORT) {
        insertion_sort(numbers, count);
        return;
    }
    uint32_t differing = 0;
    for (size_t i = 1; i < count; i++)
        differing |= numbers[i] ^ numbers[0];
    for (unsigned shift = 0; shift < 32; shift += 8) {
        if (differing >> shift & 0xFF)
            sort_by_byte(numbers, count, spare, shift);
    }
}
