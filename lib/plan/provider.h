/* The table through which the library reaches native code, and all that it knows of the JIT. */
#ifndef RX_PLAN_PROVIDER_H
#define RX_PLAN_PROVIDER_H

#include "plan/direct.h"
#include "plan/kernel.h"
#include "support/measures.h"

/* The module reads the library's structures, so the two must come from one release. */
#define RX_PROVIDER_VERSION                                                                        \
    ((uint64_t)RELEX_VERSION_MAJOR << 56 | (uint64_t)RELEX_VERSION_MINOR << 48 |                   \
     (uint64_t)RELEX_VERSION_PATCH << 40 | sizeof(rx_plan) << 20 | sizeof(rx_block))
#define RX_PROVIDER_SYMBOL "relex_jit_provider"

enum { RX_REASON_SIZE = 512 };

/* The kernels that can be compiled apart from one another, as bits, the most urgent first. */
enum { RX_PART_LANES = 1, RX_PART_CAPTURES = 2, RX_PART_DIRECT = 4, RX_PART_COUNT = 3 };

/* Those that the plan has. */
static inline unsigned rx_parts_of(const rx_plan *plan)
{
    return (plan->dfa.state_count > 0 ? RX_PART_DIRECT : 0) |
           (plan->fused.state_count > 0 ? RX_PART_LANES : 0) |
           (plan->captures ? RX_PART_CAPTURES : 0);
}

typedef struct rx_request {
    const rx_plan *plan;
    unsigned parts;
    rx_direct direct; /* if that is among them */

    /* If captures are: the rules to compile, for as long as there is room. */
    rx_hot_rule *rules;
    uint32_t rule_count;
    bool only_visited; /* of their states, which is often a fraction */

    const char *cpu;    /* NULL for the host's */
    const char *target; /* NULL for the host's; only to list */
    bool perf_map;
    char reason[RX_REASON_SIZE]; /* out: why it failed */
} rx_request;

/* A compile replaces the kernels of its parts, and adds to the measures. */
typedef struct rx_native {
    rx_kernels kernels;
    unsigned parts;         /* of those, the ones that are native */
    bool captures_are_full; /* some rule found no room */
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
