/* Decodes the backslash escapes of JSON and Go. */
#ifndef RX_FIELDS_ESCAPES_H
#define RX_FIELDS_ESCAPES_H

#include "relex/relex.h"

/* What becomes of half a surrogate pair, which UTF-8 cannot hold: it stays as written, or U+FFFD.
 */
typedef enum rx_bad_escapes { RX_KEEP_SURROGATES, RX_REPLACE_SURROGATES } rx_bad_escapes;

/* Decodes the field's text to `*decoded`, which moves past it, and points the field there. The
 * result is never longer than the text. A backslash that opens no escape stays. */
void rx_unescape(relex_field *field, rx_bad_escapes bad, char **decoded);

#endif
