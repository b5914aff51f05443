/* Starts the library's own threads. */
#ifndef RX_SUPPORT_THREAD_H
#define RX_SUPPORT_THREAD_H

#include <pthread.h>
#include <stdbool.h>

/* Starts it on another core than the caller's, if there is one, and then leaves it free to move.
 * Linux often queues a new thread behind its busy parent, for milliseconds. The thread blocks
 * the host's signals, which are for the host's threads. */
bool rx_thread_start(pthread_t *thread, void *(*run)(void *), void *argument);

#endif
