/* Turns an exact tagged DFA into one that trusts its input, as tagged.h describes. */
#ifndef RX_CAPTURES_SHORTCUTS_H
#define RX_CAPTURES_SHORTCUTS_H

#include "captures/tagged.h"

/* `kernels` holds the threads of each state, from RX_TAGGED_FIRST on. */
relex_status rx_take_shortcuts(rx_tagged *tagged, const rx_program *program,
                               const rx_interner *kernels);

static inline const uint32_t *rx_kernel_rows(const rx_tagged *tagged, const rx_interner *kernels,
                                             uint32_t state, uint32_t *count)
{
    const rx_key *key = &kernels->keys.items[state - RX_TAGGED_FIRST];
    *count = (uint32_t)(key->size / sizeof(uint32_t) / (tagged->tag_count + 1));
    return key->bytes;
}

#endif
