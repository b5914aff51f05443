/* A bundled spec that starts as a lazy DFA, which takes no time to make, and gets tables once the
 * input is long enough to repay them. Threads share it. No compile server is started for it. */
#ifndef RX_LOGS_REDACT_TIERS_H
#define RX_LOGS_REDACT_TIERS_H

#include "relex/relex.h"

typedef struct tiered_spec tiered_spec;

/* The tables are made for `kernel`, after `hot_bytes`. It must be freed whatever the result. */
relex_status rx_tiered_spec_new(const char *name, relex_kernel kernel, uint64_t hot_bytes,
                                tiered_spec **spec, relex_diagnostics *diagnostics);
void rx_tiered_spec_free(tiered_spec *self);

/* The scanner for the next `size` bytes. All have the same kinds and conditions. */
const relex_scanner *rx_tiered_scanner(tiered_spec *self, size_t size);

#endif
