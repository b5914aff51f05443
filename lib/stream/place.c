#include "stream/place.h"

#include <stdlib.h>
#include <string.h>

void rx_place_reset(rx_place *place, uint64_t offset)
{
    rx_place_set_first_offset(place, offset);
    place->condition = 0;
    place->at_line_start = true;
    place->stack.count = 0;
}

void rx_place_set_first_offset(rx_place *place, uint64_t offset)
{
    place->at = place->from = place->line_start = offset;
}

void rx_place_set_home(rx_place *place)
{
    place->home_condition = place->condition;
}

void rx_place_follow_run(rx_place *place, const rx_run *run, uint64_t base)
{
    uint64_t at = base + run->at;
    if (at == place->at)
        return;
    rx_place_move(place, at, base + run->from, base, run->text);
    place->more_rule = run->joined_rule;
    place->condition = rx_entry_condition(run->entry);
    place->at_line_start = run->text[run->at - 1] == '\n';
    place->stack.count = run->depth;
}

void rx_place_begin(rx_place *place, uint32_t condition)
{
    place->condition = condition;
}

relex_status rx_place_push(rx_place *place, uint32_t condition, uint64_t most_depth)
{
    if (place->stack.count >= most_depth)
        return RELEX_ERROR_LIMIT;
    if (!RX_PUSH(&place->stack, place->condition))
        return RELEX_ERROR_MEMORY;
    place->condition = condition;
    return RELEX_OK;
}

relex_status rx_place_pop(rx_place *place)
{
    if (place->stack.count == 0)
        return RELEX_ERROR_EMPTY_STACK;
    place->condition = place->stack.items[--place->stack.count];
    return RELEX_OK;
}

void rx_place_renumber(rx_place *place, rx_renumber_fn *renumber, const void *context)
{
    place->condition = renumber(context, place->condition);
    place->home_condition = renumber(context, place->home_condition);
    for (size_t i = 0; i < place->stack.count; i++)
        place->stack.items[i] = renumber(context, place->stack.items[i]);
}

bool rx_place_copy(rx_place *to, const rx_place *from)
{
    if (!RX_RESERVE(&to->stack, from->stack.count))
        return false;
    rx_place copy = *from;
    copy.home_condition = to->home_condition;
    copy.stack.items = to->stack.items;
    copy.stack.capacity = to->stack.capacity;
    if (copy.stack.count > 0)
        memcpy(copy.stack.items, from->stack.items, copy.stack.count * sizeof(uint32_t));
    *to = copy;
    return true;
}

bool rx_place_equals(const rx_place *a, const rx_place *b)
{
    return a->at == b->at && a->from == b->from && a->from == a->at &&
           a->condition == b->condition && a->at_line_start == b->at_line_start &&
           a->stack.count == b->stack.count &&
           (a->stack.count == 0 ||
            memcmp(a->stack.items, b->stack.items, a->stack.count * sizeof(uint32_t)) == 0);
}

void rx_place_start_over(rx_place *place)
{
    rx_place_reset(place, place->at);
    place->condition = place->home_condition;
}

void rx_place_trim(rx_place *place)
{
    enum { SPARE_DEPTH = 256 };
    size_t wanted = place->stack.count + SPARE_DEPTH;
    uint32_t *smaller = place->stack.capacity > 2 * wanted
                            ? realloc(place->stack.items, wanted * sizeof *smaller)
                            : NULL;
    if (smaller) {
        place->stack.items = smaller;
        place->stack.capacity = wanted;
    }
}

void rx_place_free(rx_place *place)
{
    free(place->stack.items);
}
