/* Brzozowski's minimisation: reverse and determinise, twice.
 *
 * Reversal swaps the roles of start states and accepting states. The first pass has a start for
 * each way of accepting: the set of the states that accept so. The second has one for each entry of
 * the DFA: the set of the first pass's states that hold its start. The result is minimal, and
 * walking it in step with the DFA shows which states are equivalent. */
#include "automata/closure.h"
#include "automata/incoming.h"
#include "automata/passes.h"

#include <stdlib.h>

typedef RX_ARRAY(uint32_t) number_list;

/* The determinised reversal of a DFA. Each state is a set of the DFA's live states. */
typedef struct reversal {
    rx_budget *budget;
    rx_interner sets;
    number_list next, start;
} reversal;

static void free_lists(number_list *lists, size_t count)
{
    for (size_t i = 0; lists && i < count; i++)
        free(lists[i].items);
    free(lists);
}

/* Appends the state of each list to `states`, and empties the lists. */
static bool intern_lists(reversal *r, number_list *lists, size_t count, uint32_t *spare,
                         number_list *states)
{
    for (size_t i = 0; i < count; i++) {
        rx_sort_numbers(lists[i].items, lists[i].count, spare);
        uint32_t state = rx_budget_intern(r->budget, &r->sets, lists[i].items, lists[i].count);
        if (state == RX_NO_ID || !RX_PUSH(states, state))
            return false;
        lists[i].count = 0;
    }
    return true;
}

/* A state has one edge for each class, so no list gets a source twice. */
static bool list_sources(const rx_incoming *incoming, rx_key set, number_list *by_class)
{
    const uint32_t *members = set.bytes;
    for (size_t i = 0; i < set.size / sizeof *members; i++) {
        for (uint32_t at = incoming->from[members[i]]; at < incoming->from[members[i] + 1]; at++) {
            uint32_t edge = incoming->edges[at];
            if (!RX_PUSH(&by_class[rx_edge_class(edge)], rx_edge_source(edge)))
                return false;
        }
    }
    return true;
}

static relex_status reverse(reversal *r, const rx_dfa *dfa, number_list *entries, size_t count)
{
    rx_arena arena = {0};
    rx_incoming incoming;
    uint32_t width = dfa->classes.count;
    number_list *by_class = calloc(width, sizeof *by_class);
    uint32_t *spare = RX_NEW(&arena, uint32_t, dfa->state_count);
    r->budget->spent = (rx_cost){0};
    bool ok = by_class && spare && rx_incoming_init(&incoming, dfa, RX_OMIT_DEAD, &arena) &&
              rx_intern(&r->sets, "", 0) == RX_DEAD &&
              intern_lists(r, entries, count, spare, &r->start);
    for (size_t i = 0; ok && i < r->sets.keys.count && !rx_budget_is_overdrawn(r->budget); i++)
        ok = list_sources(&incoming, r->sets.keys.items[i], by_class) &&
             intern_lists(r, by_class, width, spare, &r->next);
    free_lists(by_class, width);
    rx_arena_free(&arena);
    if (!ok)
        return RELEX_ERROR_MEMORY;
    return rx_budget_is_overdrawn(r->budget) ? RELEX_ERROR_LIMIT : RELEX_OK;
}

static relex_status reverse_from_outcomes(reversal *r, const rx_dfa *dfa,
                                          const rx_partition *outcomes)
{
    number_list *entries = calloc(outcomes->block_count, sizeof *entries);
    bool ok = entries != NULL;
    for (uint32_t state = 0; ok && state < dfa->state_count; state++)
        ok = dfa->accept[state] == 0 || RX_PUSH(&entries[outcomes->block_of[state]], state);
    relex_status status = ok ? reverse(r, dfa, entries, outcomes->block_count) : RELEX_ERROR_MEMORY;
    free_lists(entries, outcomes->block_count);
    return status;
}

/* The DFA's start states are 0 up to the number returned, as it is numbered breadth-first. */
static uint32_t count_starts(const rx_dfa *dfa)
{
    uint32_t last = RX_DEAD;
    for (uint32_t entry = 0; entry < dfa->entry_count; entry++)
        last = RX_MAX(last, dfa->start[entry]);
    return last + 1;
}

static relex_status reverse_back(reversal *r, const rx_dfa *dfa, const reversal *first)
{
    rx_dfa reversed = {.classes = dfa->classes,
                       .state_count = (uint32_t)first->sets.keys.count,
                       .next = first->next.items};
    uint32_t count = count_starts(dfa);
    number_list *entries = calloc(count, sizeof *entries);
    bool ok = entries != NULL;
    for (uint32_t state = 0; state < reversed.state_count; state++) {
        rx_key set = first->sets.keys.items[state];
        const uint32_t *members = set.bytes;
        for (size_t i = 0; ok && i < set.size / sizeof *members && members[i] < count; i++)
            ok = RX_PUSH(&entries[members[i]], state);
    }
    relex_status status = ok ? reverse(r, &reversed, entries, count) : RELEX_ERROR_MEMORY;
    free_lists(entries, count);
    return status;
}

/* Every other state is first met from an earlier one, so one pass reaches all. */
static void walk_in_step(rx_partition *partition, const rx_dfa *dfa, const reversal *minimal)
{
    uint32_t width = dfa->classes.count;
    uint32_t *image = partition->block_of;
    for (uint32_t state = 0; state < minimal->start.count; state++)
        image[state] = minimal->start.items[state];
    for (uint32_t state = 0; state < dfa->state_count; state++) {
        for (uint32_t column = 0; column < width; column++)
            image[rx_dfa_row(dfa, state)[column]] =
                minimal->next.items[(size_t)image[state] * width + column];
    }
    partition->block_count = (uint32_t)minimal->sets.keys.count;
}

static void free_reversal(reversal *r)
{
    rx_interner_free(&r->sets);
    free(r->next.items);
    free(r->start.items);
}

relex_status rx_brzozowski(rx_partition *partition, const rx_dfa *dfa, rx_budget *budget)
{
    reversal first = {.budget = budget};
    reversal second = {.budget = budget};
    relex_status status = reverse_from_outcomes(&first, dfa, partition);
    if (status == RELEX_OK)
        status = reverse_back(&second, dfa, &first);
    if (status == RELEX_OK)
        walk_in_step(partition, dfa, &second);
    free_reversal(&first);
    free_reversal(&second);
    return status;
}
