/* The key of --hash and --key-file. */
#ifndef RELEX_TOOL_REDACT_KEY_H
#define RELEX_TOOL_REDACT_KEY_H

#include <relex/logs.h>

#include "base.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

/* Reads the file, or RELEX_KEY if `path` is NULL. Says what is wrong, if anything is. */
exit_status key_load(relex_redact_options *options, const char *path);

#endif
