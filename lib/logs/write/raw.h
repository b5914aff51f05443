/* Writes records as they stood in the input, or the value of their one picked column. */
#ifndef RX_LOGS_WRITE_RAW_H
#define RX_LOGS_WRITE_RAW_H

#include "logs/records/block.h"

/* `label` comes before each record. Each ends in a newline, and a record without the column gives
 * nothing. For a terminal, control characters are escaped. */
void rx_append_raw(rx_text *text, const rx_block *block, rx_name label, bool for_terminal);

#endif
