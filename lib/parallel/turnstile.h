/* Lets threads through one at a time, in the order of their tickets. */
#ifndef RX_PARALLEL_TURNSTILE_H
#define RX_PARALLEL_TURNSTILE_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct rx_turnstile {
    _Alignas(64) _Atomic size_t ticket;
    pthread_mutex_t lock;
    pthread_cond_t turned;
} rx_turnstile;

#define RX_TURNSTILE_INIT                                                                          \
    {                                                                                              \
        0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER                                     \
    }

static inline bool rx_turnstile_is_open(const rx_turnstile *gate, size_t ticket)
{
    return gate->ticket == ticket;
}

/* Tickets count from 0, and each must be used. */
void rx_turnstile_enter(rx_turnstile *gate, size_t ticket);
void rx_turnstile_leave(rx_turnstile *gate);

#endif
