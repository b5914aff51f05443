/* Which bytes each operation of the backtracker can start with. With that, most choices are settled
 * by the next byte, and leave nothing to come back to. */
#ifndef RX_REGEX_PERL_FIRST_BYTES_H
#define RX_REGEX_PERL_FIRST_BYTES_H

#include "regex/bytecode.h"
#include "spec/report.h"
#include "support/interner.h"

/* The tables of ways that have been made, so that equal ones are shared. All zeros is empty. */
typedef struct rx_way_tables {
    rx_interner keys;
    RX_ARRAY(const uint8_t *) tables; /* by key */
} rx_way_tables;

/* Completes the operations, makes them the bytecode's, and tells it where a match can start. False
 * when memory runs out. */
bool rx_find_first_bytes(rx_way_tables *ways, rx_report *report, rx_bytecode *bytecode,
                         rx_operation *code, size_t count);

void rx_way_tables_free(rx_way_tables *ways);

#endif
