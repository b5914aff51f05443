/* Signals, the clock, and waking a thread that waits in poll. */
#ifndef RELEX_TOOL_EVENTS_H
#define RELEX_TOOL_EVENTS_H

#include <stdbool.h>
#include <stdint.h>

/* Moves a new descriptor off 0, 1 and 2. If one of those was closed it must stay so, or it would be
 * read as input or written as output. Passes -1 through. */
int above_standard_streams(int fd);

/* A bell is a descriptor that becomes readable when it is rung, and stays so. -1 with errno set. */
int bell_new(void);
void bell_ring(int bell);

/* From now on the first SIGINT or SIGTERM asks the input to end, and the second kills. */
bool catch_stop_signals(void);
bool stop_requested(void);
int stop_bell(void);
void die_of_stop_signal(void); /* returns if none has come */

void catch_hangups(void);

/* Whether SIGHUP came since the last call. */
bool take_hangup(void);

uint64_t clock_ms(void);

#endif
