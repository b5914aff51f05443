#include "support/pool.h"

#include <sched.h>
#include <stddef.h>

static rx_pooled *_Atomic *slot_at(rx_pool *pool, unsigned number)
{
    return &pool->slots[number % RX_POOL_SLOTS].item;
}

rx_pooled *rx_pool_take(rx_pool *pool)
{
    unsigned home = (unsigned)sched_getcpu();
    rx_pooled *item = NULL;
    for (unsigned i = 0; !item && i < RX_POOL_SLOTS; i++)
        if (atomic_load_explicit(slot_at(pool, home + i), memory_order_relaxed))
            item = atomic_exchange_explicit(slot_at(pool, home + i), NULL, memory_order_acquire);
    return item;
}

void rx_pool_give(rx_pool *pool, rx_pooled *item)
{
    unsigned home = (unsigned)sched_getcpu();
    for (unsigned i = 0; i < RX_POOL_SLOTS; i++) {
        rx_pooled *none = NULL;
        if (!atomic_load_explicit(slot_at(pool, home + i), memory_order_relaxed) &&
            atomic_compare_exchange_strong(slot_at(pool, home + i), &none, item))
            return;
    }
    item->destroy(item);
}

void rx_pool_free(rx_pool *pool)
{
    for (unsigned i = 0; i < RX_POOL_SLOTS; i++) {
        rx_pooled *item = *slot_at(pool, i);
        if (item)
            item->destroy(item);
    }
}
