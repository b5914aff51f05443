#include "commands/redact/key.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "messages.h"

enum { LONGEST_KEY = 4096 };

static exit_status use_key(relex_redact_options *options, const char *source, const char *key,
                           size_t size)
{
    if (size == 0)
        return fail(STATUS_TROUBLE, "%s: the key is empty", source);
    relex_status status = relex_redact_options_set_key(options, key, size);
    return status == RELEX_OK ? STATUS_OK
                              : fail(STATUS_TROUBLE, "%s: %s", source, relex_status_text(status));
}

/* What an editor adds is no part of the key: a byte-order mark, and the line's end. */
static exit_status use_saved_key(relex_redact_options *options, const char *path, const char *key,
                                 size_t size)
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
    return use_key(options, path, key, size);
}

exit_status key_load(relex_redact_options *options, const char *path)
{
    if (!path) {
        const char *key = getenv("RELEX_KEY");
        return key ? use_key(options, "RELEX_KEY", key, strlen(key))
                   : fail(STATUS_TROUBLE, "--hash needs a key: set RELEX_KEY, or give --key-file");
    }
    FILE *file = fopen(path, "rb");
    if (!file)
        return fail(STATUS_TROUBLE, "%s: %s", path, strerror(errno));
    char key[LONGEST_KEY + 1];
    size_t size = fread(key, 1, sizeof key, file);
    exit_status status = ferror(file) ? fail(STATUS_TROUBLE, "%s: %s", path, strerror(errno))
                                      : use_saved_key(options, path, key, size);
    (void)fclose(file);
    explicit_bzero(key, sizeof key);
    return status;
}
