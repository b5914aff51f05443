/* Finds addresses wherever they stand, even joined to a word.
 *
 * Rules for tokens cannot do this: they see nothing to the left of a match, and must choose between
 * two readings that overlap, where a finder takes both. Each finder adds ascending spans to an
 * empty list, none of which crosses a line, in time linear in the text. */
#ifndef RX_LOGS_REDACT_ADDRESSES_H
#define RX_LOGS_REDACT_ADDRESSES_H

#include "logs/redact/sieve/sieve.h"
#include "logs/redact/span.h"

typedef void address_finder(const sieves *next, span text, span_list *found);

address_finder rx_find_ipv4, rx_find_ipv6, rx_find_mac, rx_find_email, rx_find_uuid;

#endif
