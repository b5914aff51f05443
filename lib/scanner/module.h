/* Has the JIT module loaded on first need, and keeps exit and fork from cutting across LLVM. */
#ifndef RX_SCANNER_MODULE_H
#define RX_SCANNER_MODULE_H

#include "plan/provider.h"

/* One thread at a time is inside. Returns NULL, and why, if there is no JIT; the caller must leave
 * either way, naming the parts that it compiled. `measures` may be NULL. */
const rx_provider *rx_module_enter(char reason[RX_REASON_SIZE], rx_measures *measures);
void rx_module_leave(unsigned parts);

/* True once the process is exiting, when LLVM must be left alone. */
bool rx_module_is_closed(void);

/* Brackets the life of a thread that will enter, to compile these parts. */
void rx_module_background_begins(unsigned parts);
void rx_module_background_ends(unsigned parts);

/* Makes it safe for this thread to call exit while LLVM is still setting itself up on another. */
void rx_module_guard_exit(void);

#endif
