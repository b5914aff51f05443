/* Mutual exclusion that survives a fork. The child has none of its parent's other threads, so
 * whatever one of them held would stay held, and half changed. */
#ifndef RX_SUPPORT_LOCK_H
#define RX_SUPPORT_LOCK_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/types.h>

/* As pthread's, but fork waits until no other thread holds any of these. They may nest. */
void rx_lock(pthread_mutex_t *mutex);
bool rx_try_lock(pthread_mutex_t *mutex);
void rx_unlock(pthread_mutex_t *mutex);

/* For work that is too long for fork to wait for, and that a child can begin again. It holds the id
 * of the process whose thread is at work, or 0. */
typedef _Atomic pid_t rx_claim;

/* False if another thread has it. One that a child has inherited counts as free. */
bool rx_claim_take(rx_claim *claim);

static inline void rx_claim_drop(rx_claim *claim)
{
    *claim = 0;
}

#endif
