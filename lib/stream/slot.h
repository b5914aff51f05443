/* Hot swap. A stream reads the slot's version once for each batch, with no lock. Only when that has
 * changed does it take the lock, which is never held for longer than it takes to copy a pointer
 * and count a reference. Whoever lets go of a scanner last frees it, so no one waits for anyone. */
#ifndef RX_STREAM_SLOT_H
#define RX_STREAM_SLOT_H

#include "relex/relex.h"

#include <pthread.h>
#include <stdatomic.h>

struct relex_slot {
    atomic_size_t references;
    _Atomic uint64_t version;
    pthread_mutex_t lock;
    relex_scanner *scanner;
};

/* A stream's view of a slot. All zeros is that of a stream with no slot. */
typedef struct rx_subscription {
    relex_slot *slot;
    uint64_t version;        /* of the scanner in use */
    relex_scanner *incoming; /* published, and waiting for the swap point */
    uint64_t incoming_version;
} rx_subscription;

void rx_subscribe(rx_subscription *subscription, relex_slot *slot, uint64_t version);
void rx_subscription_free(rx_subscription *subscription);

/* Whether a scanner was published that the subscriber has not fetched. */
bool rx_subscription_is_behind(const rx_subscription *subscription);

/* Makes the slot's scanner the incoming one, if it is new. */
void rx_subscription_fetch(rx_subscription *subscription);

/* Notes that the incoming scanner is now the one in use. */
void rx_subscription_adopt(rx_subscription *subscription);

#endif
