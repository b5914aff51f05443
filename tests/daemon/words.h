/* One small spec, and an input whose tokens and captures are known from how it is made. */
#ifndef DAEMON_WORDS_H
#define DAEMON_WORDS_H

#include "processes.h"

#include <relex/relex.h>

#define FOR_EVER UINT32_MAX

/* With the defaults, but for one option. NULL if the back end cannot run. */
relex_scanner *words_with(relex_option option, int64_t value);

static inline relex_scanner *words(void)
{
    return words_with(RELEX_OPTION_BACKEND, RELEX_BACKEND_AUTO);
}

/* Sets off a compile, and returns the scanner. */
relex_scanner *begin_compile(relex_scanner *scanner);

/* Scans some 100 KB, and ends the process if a token or a capture is wrong. */
void check_stream(relex_stream *stream);
void check_tokens(const relex_scanner *scanner);

/* Each waits for the compile, checks the tokens, and releases the scanner. */
void expect_native(relex_scanner *scanner);
void expect_tables(relex_scanner *scanner, const char *part_of_reason);

#endif
