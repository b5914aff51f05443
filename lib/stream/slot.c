#include "stream/slot.h"

#include "scanner/scanner.h"
#include "support/lock.h"

#include <stdlib.h>

relex_status relex_slot_new(const relex_scanner *scanner, relex_slot **result)
{
    *result = NULL;
    if (!scanner)
        return RELEX_ERROR_USAGE;
    relex_slot *slot = calloc(1, sizeof *slot);
    if (!slot || pthread_mutex_init(&slot->lock, NULL) != 0) {
        free(slot);
        return RELEX_ERROR_MEMORY;
    }
    atomic_init(&slot->references, 1);
    atomic_init(&slot->version, 1);
    rx_tier_build_tables(scanner->tier); /* here, and not later on a thread that is scanning */
    slot->scanner = relex_scanner_retain(scanner);
    *result = slot;
    return RELEX_OK;
}

void relex_slot_release(relex_slot *slot)
{
    if (!slot || atomic_fetch_sub_explicit(&slot->references, 1, memory_order_acq_rel) > 1)
        return;
    relex_scanner_release(slot->scanner);
    pthread_mutex_destroy(&slot->lock);
    free(slot);
}

uint64_t relex_slot_publish(relex_slot *slot, const relex_scanner *scanner)
{
    if (!scanner)
        return 0;
    relex_scanner *last = relex_slot_acquire(slot, NULL);
    rx_tier_succeed(scanner->tier, last->tier);
    relex_scanner_release(last);

    rx_lock(&slot->lock);
    relex_scanner *old = slot->scanner;
    slot->scanner = relex_scanner_retain(scanner);
    uint64_t version = ++slot->version;
    rx_unlock(&slot->lock);
    relex_scanner_release(old);
    return version;
}

relex_scanner *relex_slot_acquire(relex_slot *slot, uint64_t *version)
{
    rx_lock(&slot->lock);
    relex_scanner *scanner = relex_scanner_retain(slot->scanner);
    if (version)
        *version = slot->version;
    rx_unlock(&slot->lock);
    return scanner;
}

void rx_subscribe(rx_subscription *subscription, relex_slot *slot, uint64_t version)
{
    atomic_fetch_add_explicit(&slot->references, 1, memory_order_relaxed);
    *subscription = (rx_subscription){slot, version, NULL, version};
}

void rx_subscription_free(rx_subscription *subscription)
{
    relex_scanner_release(subscription->incoming);
    relex_slot_release(subscription->slot);
}

bool rx_subscription_is_behind(const rx_subscription *subscription)
{
    return subscription->slot &&
           atomic_load_explicit(&subscription->slot->version, memory_order_acquire) !=
               subscription->incoming_version;
}

void rx_subscription_fetch(rx_subscription *subscription)
{
    if (!rx_subscription_is_behind(subscription))
        return;
    relex_scanner_release(subscription->incoming);
    subscription->incoming =
        relex_slot_acquire(subscription->slot, &subscription->incoming_version);
}

void rx_subscription_adopt(rx_subscription *subscription)
{
    relex_scanner_release(subscription->incoming);
    subscription->incoming = NULL;
    subscription->version = subscription->incoming_version;
}
