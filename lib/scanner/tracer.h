/* A scanner's traces over time. It gathers a sample of the tokens whose captures are asked for,
 * derives traces from it, and does so again when too many tokens fail them. The policy says when.
 *
 * The thread that completes a sample derives from it, while the others go on with the old traces.
 */
#ifndef RX_SCANNER_TRACER_H
#define RX_SCANNER_TRACER_H

#include "native/image.h"
#include "scanner/policy.h"
#include "support/lock.h"
#include "support/simd/cpu.h"
#include "traces/derive/derive.h"

/* The traces of one derivation. Only its native code comes later, so threads need no lock. */
typedef struct rx_trace_set {
    atomic_size_t references;
    rx_trace_list list;
    uint32_t claims;                            /* that any of them has */
    uint32_t reach, tag_count;                  /* the greatest */
    uint32_t rules[RX_MOST_TRACES], rule_count; /* each once */
    bool heeds_next_line; /* some trace of lines lacks RX_CLAIM_ANY_NEXT_LINE */
    rx_cpu_level level;
    rx_traces_fn *_Atomic native;
    rx_image image;

    /* Whether the first trace of each of `rules` is only for texts that hold no newline. */
    bool is_for_lines[RX_MOST_TRACES];
    uint8_t list_of_rule[]; /* [rule]: its place in `rules`, or RX_MOST_TRACES */
} rx_trace_set;

void rx_trace_set_release(rx_trace_set *set);

/* Ready once `lock` is, and the rest is zero. */
typedef struct rx_tracer {
    pthread_mutex_t lock;
    rx_trace_set *_Atomic set; /* NULL if it would be empty. To be retained only under the lock. */
    atomic_uint sampling;      /* one token in so many is wanted for the sample; 0 for none */
    atomic_bool has_had_native;
    rx_claim deriving;

    /* Under the lock. */
    rx_trace_stats stats;
    rx_trace_sample sample;
    rx_measures measures; /* of all compiles */
} rx_tracer;

void rx_tracer_free(rx_tracer *tracer);

/* Makes `*held`, which is retained or NULL, the present set. Returns whether that changed it. */
bool rx_tracer_fetch(rx_tracer *tracer, rx_trace_set **held);

static inline bool rx_tracer_refresh(rx_tracer *tracer, rx_trace_set **held)
{
    return *held != atomic_load_explicit(&tracer->set, memory_order_relaxed) &&
           rx_tracer_fetch(tracer, held);
}

/* Offers a token for the sample, as `sampling` asks. */
void rx_tracer_offer(rx_tracer *tracer, rx_sampled_token token, const uint8_t *text,
                     const uint32_t *bounds);

/* Takes note of the bytes whose captures were found since the caller's last report, and does what
 * the policy then wants. `input_bytes` have been scanned, or are known to be coming. */
void rx_tracer_report(rx_tracer *tracer, const rx_plan *plan, const rx_engine_bytes *counts,
                      uint64_t input_bytes, uint64_t jit_threshold);

/* Derives traces from whatever sample there is, unless that has been done before. */
void rx_tracer_hurry(rx_tracer *tracer, const rx_plan *plan);

/* Whether the present set is to be compiled. */
bool rx_tracer_wants_code(rx_tracer *tracer, uint64_t jit_threshold);

/* Gives a set its code, which it then owns. */
void rx_tracer_take_code(rx_tracer *tracer, rx_trace_set *set, rx_image image,
                         const rx_native *code);

/* Adds the sizes and times of its compiles. */
void rx_tracer_measure(rx_tracer *tracer, rx_measures *sum);

#endif
