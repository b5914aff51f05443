/* Keeps objects that are costly to make between uses. Any thread may take and give, with no
 * lock. */
#ifndef RX_SUPPORT_POOL_H
#define RX_SUPPORT_POOL_H

#include <stdatomic.h>

/* The first member of what is kept. */
typedef struct rx_pooled {
    void (*destroy)(struct rx_pooled *self);
} rx_pooled;

enum { RX_POOL_SLOTS = 64 };

/* All zeros is empty. Each core looks first in a slot of its own, which has its own cache line. */
typedef struct rx_pool {
    struct {
        rx_pooled *_Atomic item;
        char padding[64 - sizeof(void *)];
    } slots[RX_POOL_SLOTS];
} rx_pool;

/* NULL if it holds none. */
rx_pooled *rx_pool_take(rx_pool *pool);

/* Destroys the item if the pool is full. */
void rx_pool_give(rx_pool *pool, rx_pooled *item);

void rx_pool_free(rx_pool *pool);

#endif
