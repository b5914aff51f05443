/* The key of --hash, and the hashes made with it. */
#ifndef RELEX_TOOL_REDACT_KEY_H
#define RELEX_TOOL_REDACT_KEY_H

#include <sodium.h>

#include "commands/redact/text.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

enum { HASH_BYTES = 8 };

typedef crypto_auth_hmacsha256_state hash_key;

/* Reads the file, or RELEX_KEY if `path` is NULL. Says what is wrong, if anything is. */
exit_status key_load(hash_key *keyed, const char *path);

void key_hash(const hash_key *keyed, span value, unsigned char hash[HASH_BYTES]);

#endif
