/* The texts that a scanner has given as its fallback reason. A reason may pass or change while
 * another thread reads it, so each text is kept for good. All zeros is none. */
#ifndef RX_SCANNER_REASONS_H
#define RX_SCANNER_REASONS_H

#include "support/notice.h"

typedef struct rx_reasons {
    rx_notice kept[4];
} rx_reasons;

/* Returns a lasting copy, from any thread. Past the few that it has room for, a general one. */
const char *rx_reasons_keep(rx_reasons *reasons, const char *text);

#endif
