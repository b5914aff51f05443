/* Puts a request to a JIT module in this process: the server's, or a host's that allows it. */
#ifndef RX_NATIVE_LOADER_H
#define RX_NATIVE_LOADER_H

#include "protocol/reply.h"
#include "protocol/request.h"

/* The module that holds its own LLVM is the quicker, but may be absent and knows one target. */
#define RX_STATIC_MODULE "relex-llvm-static.so"
#define RX_SHARED_MODULE "relex-llvm.so"

/* Loads a module from the directory on first need, for good. Returns its reply, sealed and to be
 * freed, or NULL and why. */
rx_reply *rx_ask_module(const char *directory, const rx_request_head *request,
                        char reason[RX_REASON_SIZE]);

#endif
