/* A message that any thread may set, once, and any may read. All zeros is unset. */
#ifndef RX_SUPPORT_NOTICE_H
#define RX_SUPPORT_NOTICE_H

#include "support/text.h"

#include <stdatomic.h>

typedef struct rx_notice {
    atomic_bool claimed, written;
    char text[400];
} rx_notice;

/* Does nothing if it has been set before. */
void rx_notice_set(rx_notice *notice, const char *format, ...) RX_PRINTF(2, 3);

static inline const char *rx_notice_text(const rx_notice *notice)
{
    return atomic_load_explicit(&notice->written, memory_order_acquire) ? notice->text : NULL;
}

#endif
