#include "stream/stall.h"

void rx_stall_reset(rx_stall *stall)
{
    *stall = (rx_stall){.from = UINT64_MAX};
}

rx_mode rx_mode_of(const rx_place *place)
{
    size_t depth = place->stack.count;
    return (rx_mode){place->condition, depth > 0 ? place->stack.items[depth - 1] : 0, depth,
                     place->at_line_start};
}

bool rx_stall_is_endless(rx_stall *stall, const rx_place *place, rx_mode before, uint64_t end,
                         uint32_t condition_count)
{
    rx_mode now = rx_mode_of(place);
    if (end == place->at && now.condition == before.condition && now.depth == before.depth &&
        now.stack_top == before.stack_top && now.at_line_start == before.at_line_start)
        return true;
    if (stall->from != place->from || stall->furthest < place->at)
        *stall = (rx_stall){place->from, place->at, 0, before.depth, before.depth};
    if (now.depth < stall->least_depth || now.depth > stall->most_depth)
        stall->count = 0;
    stall->least_depth = RX_MIN(stall->least_depth, now.depth);
    stall->most_depth = RX_MAX(stall->most_depth, now.depth);
    return ++stall->count > 2 * condition_count;
}
