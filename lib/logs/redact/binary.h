/* Finds lines that are not text, in which no search could see an address. */
#ifndef RX_LOGS_REDACT_BINARY_H
#define RX_LOGS_REDACT_BINARY_H

#include "logs/redact/findings.h"

/* Adds them as BINARY_LINES, and returns whether the first line is one. */
bool rx_find_binary_lines(const sieves *next, span text, findings *found);

#endif
