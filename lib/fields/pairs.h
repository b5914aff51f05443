/* Reads pairs whose values may hold blanks, so that each runs up to the next key:
 *
 *   src=192.0.2.7 msg=Stopped a scan act=a \= b          the extension of a CEF event
 *   op=adding user acct="kim" SADDR={ fam=inet }         a record of the Linux audit daemon */
#ifndef RX_FIELDS_PAIRS_H
#define RX_FIELDS_PAIRS_H

#include "fields/logfmt.h"

/* False after the last pair. Text before the first key is passed over. */
bool rx_cef_next(rx_logfmt *reader, relex_field *field);
bool rx_audit_next(rx_logfmt *reader, relex_field *field);

/* Decodes \| and \\ in a part of CEF's header. Text with either is copied to `*decoded`, which
 * moves on. */
relex_field rx_unescape_cef_header(relex_field field, char **decoded);

#endif
