/* All that the library knows of the JIT: the parts that it can compile, and its one function. */
#ifndef RX_PLAN_PROVIDER_H
#define RX_PLAN_PROVIDER_H

#include "plan/kernel.h"
#include "support/measures.h"

/* Generated code reads the library's structures, so the two must come from one release. */
#define RX_PROVIDER_VERSION                                                                        \
    ((uint64_t)RELEX_VERSION_MAJOR << 56 | (uint64_t)RELEX_VERSION_MINOR << 48 |                   \
     (uint64_t)RELEX_VERSION_PATCH << 40 | sizeof(rx_plan) << 20 | sizeof(rx_block))
#define RX_PROVIDER_SYMBOL "relex_jit"

enum { RX_REASON_SIZE = 512 };

/* The reason for a failure that lies with the host's own memory, and not the JIT's. */
#define RX_OUT_OF_MEMORY "memory ran out"

/* The kernels that can be compiled apart from one another, as bits, the most urgent first. */
enum { RX_PART_TRACES = 1, RX_PART_LANES = 2, RX_PART_DIRECT = 4, RX_PART_CAPTURES = 8 };
enum { RX_PART_WRITER = 16, RX_PART_COUNT = 5 };

/* Those that the plan has before there is any input. */
static inline unsigned rx_parts_of(const rx_plan *plan)
{
    return (plan->dfa.state_count > 0 ? RX_PART_DIRECT : 0) |
           (plan->fused.state_count > 0 ? RX_PART_LANES : 0);
}

/* A compile replaces the kernels of its parts, and adds to the measures. */
typedef struct rx_native {
    rx_kernels kernels;
    const rx_fused *fused; /* that its lanes were made for, if they are native */
    bool has_step_table;   /* (lanes/steps.h), as they have only with wide vectors */
    unsigned parts;        /* of the kernels, the ones that are native */
    rx_measures measures;
} rx_native;

static inline const rx_fused *rx_fused_of(const rx_native *code, const rx_plan *plan)
{
    return code->fused ? code->fused : &plan->fused;
}

struct rx_request_head;
struct rx_reply;

/* What a JIT module exports. `answer` takes a request that arrived intact (protocol/request.h), and
 * returns a reply to be freed (protocol/reply.h), or NULL when memory runs out. */
typedef struct rx_provider {
    uint64_t version;
    struct rx_reply *(*answer)(const struct rx_request_head *request);
} rx_provider;

#endif
