/* The table through which the library reaches native code, and all that it knows of the JIT. */
#ifndef RX_PLAN_PROVIDER_H
#define RX_PLAN_PROVIDER_H

#include "plan/direct.h"
#include "plan/kernel.h"

/* The module reads the library's structures, so the two must come from one release. */
#define RX_PROVIDER_VERSION                                                                        \
    ((uint64_t)RELEX_VERSION_MAJOR << 56 | (uint64_t)RELEX_VERSION_MINOR << 48 |                   \
     (uint64_t)RELEX_VERSION_PATCH << 40 | sizeof(rx_plan) << 20 | sizeof(rx_block))
#define RX_PROVIDER_SYMBOL "relex_jit_provider"

enum { RX_REASON_SIZE = 512 };

typedef struct rx_request {
    const rx_plan *plan;
    rx_direct direct;
    const char *cpu;    /* NULL for the host's */
    const char *target; /* NULL for the host's; only to list */
    bool perf_map;
    char reason[RX_REASON_SIZE]; /* out: why it failed */
} rx_request;

typedef struct rx_native {
    rx_kernels kernels;
    rx_measures measures;
    void *code; /* the provider's, for `release` */
} rx_native;

typedef struct rx_provider {
    uint64_t version;
    bool (*describe)(rx_request *request, char *text, size_t capacity);
    bool (*compile)(rx_request *request, rx_native *native);
    bool (*list)(rx_request *request, relex_stage stage, relex_write_fn *write, void *context);
    void (*release)(void *code);
} rx_provider;

#endif
