/* How a server's life ends: with its host's interest, with its time, or with LLVM giving up. */
#ifndef RX_JIT_SERVER_LIFE_H
#define RX_JIT_SERVER_LIFE_H

#include <stdbool.h>
#include <stdint.h>

/* From now on the process ends as soon as its socket is closed, whatever it is doing, and a crash
 * is reported there. False if that cannot be arranged. */
bool life_begin(void);

/* Brackets the work on one request, which may take so long. */
void life_begin_work(uint32_t most_ms);
void life_end_work(void);

/* Sends a reply of RX_FAILED, whose reason is the two texts, and exits. Safe in a signal handler.
 */
_Noreturn void life_end_with(const char *cause, const char *detail);

#endif
