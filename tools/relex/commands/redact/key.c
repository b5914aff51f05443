#include "commands/redact/key.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "messages.h"

enum { LONGEST_KEY = 4096 };

static exit_status use_key(hash_key *keyed, const char *source, const char *key, size_t size)
{
    if (size == 0)
        return fail(STATUS_TROUBLE, "%s: the key is empty", source);
    if (sodium_init() < 0)
        return fail(STATUS_TROUBLE, "libsodium cannot start");
    crypto_auth_hmacsha256_init(keyed, (const unsigned char *)key, size);
    return STATUS_OK;
}

/* What an editor adds is no part of the key: a byte-order mark, and the line's end. */
static exit_status use_saved_key(hash_key *keyed, const char *path, const char *key, size_t size)
{
    size_t mark = strlen(BYTE_ORDER_MARK);
    if (size > LONGEST_KEY)
        return fail(STATUS_TROUBLE, "%s: a key has at most %d bytes", path, LONGEST_KEY);
    if (size >= mark && memcmp(key, BYTE_ORDER_MARK, mark) == 0) {
        key += mark;
        size -= mark;
    }
    while (size > 0 && (key[size - 1] == '\n' || key[size - 1] == '\r'))
        size--;
    return use_key(keyed, path, key, size);
}

exit_status key_load(hash_key *keyed, const char *path)
{
    if (!path) {
        const char *key = getenv("RELEX_KEY");
        return key ? use_key(keyed, "RELEX_KEY", key, strlen(key))
                   : fail(STATUS_TROUBLE, "--hash needs a key: set RELEX_KEY, or give --key-file");
    }
    FILE *file = fopen(path, "rb");
    if (!file)
        return fail(STATUS_TROUBLE, "%s: %s", path, strerror(errno));
    char key[LONGEST_KEY + 1];
    size_t size = fread(key, 1, sizeof key, file);
    exit_status status = ferror(file) ? fail(STATUS_TROUBLE, "%s: %s", path, strerror(errno))
                                      : use_saved_key(keyed, path, key, size);
    (void)fclose(file);
    sodium_memzero(key, sizeof key);
    return status;
}

void key_hash(const hash_key *keyed, span value, unsigned char hash[HASH_BYTES])
{
    hash_key state = *keyed;
    unsigned char digest[crypto_auth_hmacsha256_BYTES];
    crypto_auth_hmacsha256_update(&state, (const unsigned char *)value.start, span_size(value));
    crypto_auth_hmacsha256_final(&state, digest);
    memcpy(hash, digest, HASH_BYTES);
}
