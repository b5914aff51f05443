/* All that differs between the module that shares libLLVM and the one that holds its own copy. */
#ifndef RX_JIT_STARTUP_H
#define RX_JIT_STARTUP_H

#include <stdbool.h>

/* Readies LLVM for the host, or for every target that it has. Any number of times. */
void start_llvm(bool all_targets);

#endif
