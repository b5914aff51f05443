/* Turns an exact tagged DFA into one that trusts its input, as tagged.h describes. */
#ifndef RX_CAPTURES_SHORTCUTS_H
#define RX_CAPTURES_SHORTCUTS_H

#include "captures/tagged.h"

/* State s of `tagged` is state explored[s] of the explorer. False when memory runs out. */
bool rx_take_shortcuts(rx_tagged *tagged, const rx_explorer *explorer, const uint32_t *explored);

#endif
