/* Notices when empty tokens would go on for ever. */
#ifndef RX_STREAM_STALL_H
#define RX_STREAM_STALL_H

#include "stream/place.h"

/* What an empty token must change if scanning is ever to move on. */
typedef struct rx_mode {
    uint32_t condition, stack_top;
    size_t depth;
    bool at_line_start;
} rx_mode;

/* Empty tokens in a row, since the stack last went deeper or shallower than it had among them. */
typedef struct rx_stall {
    uint64_t from, furthest;
    uint32_t count;
    size_t least_depth, most_depth;
} rx_stall;

void rx_stall_reset(rx_stall *stall);

rx_mode rx_mode_of(const rx_place *place);

/* Asked after the action of a token that took in no new byte, and ends at `end`. Besides one that
 * changes nothing, several may hand the stream round in a circle, which yymore and yyless can
 * stretch over several offsets. */
bool rx_stall_is_endless(rx_stall *stall, const rx_place *place, rx_mode before, uint64_t end,
                         uint32_t condition_count);

#endif
