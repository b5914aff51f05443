/* Finds addresses wherever they stand, even joined to a word.
 *
 * Rules for tokens cannot do this: they see nothing to the left of a match, and must choose between
 * two readings that overlap, where a finder takes both. Each finder adds ascending spans to an
 * empty list, none of which crosses a line, in time linear in the text. */
#ifndef RELEX_TOOL_REDACT_ADDRESSES_H
#define RELEX_TOOL_REDACT_ADDRESSES_H

#include "commands/redact/text.h"

typedef void address_finder(span text, buffer *found);

address_finder find_ipv4, find_ipv6, find_mac, find_email, find_uuid;

/* NULL for a kind that is no address. */
address_finder *finder_of_kind(const char *kind);

#endif
