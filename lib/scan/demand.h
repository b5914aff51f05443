/* Decides when lanes, and each part of native code, will pay for the time that they take to make.
 */
#ifndef RX_SCAN_DEMAND_H
#define RX_SCAN_DEMAND_H

#include "scan/scanner.h"

/* Counts bytes that were scanned, and starts the next compile that is wanted. */
void rx_demand_count_bytes(relex_scanner *scanner, uint64_t bytes);

/* These count work that native code might have done. They start nothing. */
void rx_demand_count_direct_bytes(relex_scanner *scanner, uint64_t bytes);
void rx_demand_count_unlined_bytes(relex_scanner *scanner, uint64_t bytes);
void rx_demand_count_interpreted_token(relex_scanner *scanner, bool native_code_failed,
                                       uint32_t size);

#endif
