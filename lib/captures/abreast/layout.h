#ifndef RX_CAPTURES_ABREAST_LAYOUT_H
#define RX_CAPTURES_ABREAST_LAYOUT_H

#include "captures/abreast/rows.h"
#include "captures/tagged.h"

/* For an automaton whose tokens hold no newline. NULL if it is too large, or without memory. */
rx_rows *rx_rows_new(const rx_tagged *tagged);

#endif
