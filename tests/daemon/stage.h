/* Gives a test a $RELEX_JIT_DIR of its own, with links to the real server and modules. Those come
 * from the $RELEX_JIT_DIR that the suite was given, if any, so that it runs on any LLVM. */
#ifndef DAEMON_STAGE_H
#define DAEMON_STAGE_H

#include "processes.h"

#include <criterion/criterion.h>

/* Seconds. It is there to end a test that hangs, not to measure one. */
#define GENEROUS_TIMEOUT 400

void stage_open(void);

/* Waits until no server is left. */
void stage_close(void);

/* Puts a file in the place of one of the real ones, or with NULL just removes that. */
void stage_replace(const char *name, const char *path);

#endif
