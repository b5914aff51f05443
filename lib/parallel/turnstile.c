#include "parallel/turnstile.h"

#include <sched.h>

enum { SPINS = 2000 };

void rx_turnstile_enter(rx_turnstile *gate, size_t ticket)
{
    /* Most waits are shorter than it takes to wake a sleeper. */
    for (unsigned spin = 0; spin < SPINS; spin++) {
        if (rx_turnstile_is_open(gate, ticket))
            return;
        sched_yield();
    }
    pthread_mutex_lock(&gate->lock);
    while (!rx_turnstile_is_open(gate, ticket))
        pthread_cond_wait(&gate->turned, &gate->lock);
    pthread_mutex_unlock(&gate->lock);
}

void rx_turnstile_leave(rx_turnstile *gate)
{
    pthread_mutex_lock(&gate->lock);
    gate->ticket++;
    pthread_cond_broadcast(&gate->turned);
    pthread_mutex_unlock(&gate->lock);
}
