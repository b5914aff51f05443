/* Replaces the body of a private key whose BEGIN line was not read, as after `tail` or a rotation.
 *
 * Only the END line shows what such lines were. So this is the last stage before the output, and it
 * holds back lines that look like a key's until it has seen what follows them. */
#ifndef RX_LOGS_REDACT_KEY_TAILS_H
#define RX_LOGS_REDACT_KEY_TAILS_H

#include "logs/redact/secrets.h"

/* Whether a text has the last line of a private key. */
bool rx_has_key_end(span text);

/* Adds the bodies that stand before such lines. */
void rx_find_key_tails(secret_finder *finder, span text, findings *found);

/* Where the lines begin that an END line after the text would show to be a key's. */
const char *rx_possible_key_tail(span text);

#endif
