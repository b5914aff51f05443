/* Finds a JIT module and loads it, for good. */
#ifndef RX_SCANNER_LOADER_H
#define RX_SCANNER_LOADER_H

#include "plan/provider.h"

/* The module that holds its own LLVM is the quicker, but may be absent and knows one target. */
typedef enum rx_purpose { RX_FOR_HOST, RX_FOR_ANY_TARGET } rx_purpose;

/* Loads a module, or returns NULL and why. Only between rx_module_enter and rx_module_leave. */
const rx_provider *rx_load_provider(rx_purpose purpose, char reason[RX_REASON_SIZE]);

#endif
