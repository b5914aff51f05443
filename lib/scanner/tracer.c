#include "scanner/tracer.h"

#include "support/options.h"

#include <stdlib.h>
#include <string.h>

void rx_trace_set_release(rx_trace_set *set)
{
    if (!set || atomic_fetch_sub_explicit(&set->references, 1, memory_order_acq_rel) > 1)
        return;
    rx_trace_list_free(&set->list);
    rx_image_unmap(&set->image);
    free(set);
}

void rx_tracer_free(rx_tracer *tracer)
{
    rx_trace_set_release(tracer->set);
    rx_trace_sample_free(&tracer->sample);
    pthread_mutex_destroy(&tracer->lock);
}

bool rx_tracer_fetch(rx_tracer *tracer, rx_trace_set **held)
{
    rx_trace_set *old = *held;
    rx_lock(&tracer->lock);
    *held = tracer->set;
    if (*held)
        atomic_fetch_add_explicit(&(*held)->references, 1, memory_order_relaxed);
    rx_unlock(&tracer->lock);
    bool has_changed = *held != old;
    rx_trace_set_release(old);
    return has_changed;
}

void rx_tracer_offer(rx_tracer *tracer, rx_sampled_token token, const uint8_t *text,
                     const uint32_t *bounds)
{
    rx_lock(&tracer->lock);
    if (tracer->sampling != 0) {
        rx_trace_sample_add(&tracer->sample, token, text, bounds);
        tracer->stats.tokens_offered++;
        tracer->stats.sample_bytes += token.size;
        if (rx_policy_sample_is_full(&tracer->stats))
            tracer->sampling = 0;
    }
    rx_unlock(&tracer->lock);
}

/* NULL if there are no traces, or no memory. It sets `*work` from what it may spend to what it has.
 */
static rx_trace_set *derive_set(const rx_plan *plan, const rx_trace_sample *sample, int64_t *work)
{
    rx_trace_set *set = calloc(1, sizeof *set + plan->rule_count);
    if (!set)
        return NULL;
    atomic_init(&set->references, 1);
    set->level = rx_options_cpu_level(plan->grammar->options);
    *work = rx_traces_derive(&set->list, plan, sample, *work);
    memset(set->list_of_rule, RX_MOST_TRACES, plan->rule_count);
    for (uint32_t i = 0; i < set->list.count; i++) {
        const rx_trace *trace = set->list.traces[i];
        if (set->list_of_rule[trace->rule] == RX_MOST_TRACES) {
            set->list_of_rule[trace->rule] = (uint8_t)set->rule_count;
            set->is_for_lines[set->rule_count] = trace->within_line;
            set->rules[set->rule_count++] = trace->rule;
        }
        set->claims |= trace->claims;
        set->heeds_next_line |=
            (trace->claims & RX_CLAIMS_OF_LINES) && !(trace->claims & RX_CLAIM_ANY_NEXT_LINE);
        set->reach = RX_MAX(set->reach, rx_trace_reach(trace));
        set->tag_count = RX_MAX(set->tag_count, trace->tag_count);
    }
    if (set->list.count > 0)
        return set;
    free(set);
    return NULL;
}

/* It is called with the lock, and lets go of it while it works. Part of the sample stays for the
 * next time, so that input which goes back and forth between formats gets traces for both. */
static void derive(rx_tracer *tracer, const rx_plan *plan, int64_t work)
{
    if (!rx_claim_take(&tracer->deriving))
        return;
    rx_trace_sample sample = tracer->sample;
    tracer->sample = (rx_trace_sample){0};
    tracer->sampling = 0;
    rx_unlock(&tracer->lock);

    rx_trace_set *set = derive_set(plan, &sample, &work);
    uint32_t taken = 0;
    for (uint32_t i = 0; set && i < set->list.count; i++)
        taken += set->list.tokens_taken[i];
    /* New traces have to be compiled, and a derivation that has run out of work may even do worse
     * than the present set. Only the holder of the claim replaces that. */
    const rx_trace_set *present = tracer->set;
    uint32_t before = present ? rx_traces_count_taken(&present->list, plan, &sample) : 0;
    double gain = taken > before ? (taken - before) / (double)sample.tokens.count : 0;
    bool is_kept = present && !rx_policy_replaces_traces(gain);
    rx_trace_sample_thin(&sample, RX_KEPT_SAMPLE_TOKENS);

    rx_lock(&tracer->lock);
    rx_policy_note_derivation(&tracer->stats, (uint64_t)work, gain);
    rx_trace_sample_free(&tracer->sample);
    tracer->sample = sample;
    rx_trace_set_release(is_kept ? set : atomic_exchange(&tracer->set, set));
    rx_claim_drop(&tracer->deriving);
}

void rx_tracer_report(rx_tracer *tracer, const rx_plan *plan, const rx_engine_bytes *counts,
                      uint64_t input_bytes, uint64_t jit_threshold)
{
    rx_lock(&tracer->lock);
    rx_trace_plan next = rx_policy_plan_traces(&tracer->stats, counts, input_bytes, jit_threshold);
    tracer->sampling = next.sampling;
    if (next.work > 0)
        derive(tracer, plan, next.work);
    rx_unlock(&tracer->lock);
}

void rx_tracer_hurry(rx_tracer *tracer, const rx_plan *plan)
{
    rx_lock(&tracer->lock);
    if (tracer->stats.derivations == 0 && tracer->sample.tokens.count > 0)
        derive(tracer, plan, RX_MOST_TRACE_WORK);
    tracer->stats.is_code_urgent = tracer->set != NULL;
    rx_unlock(&tracer->lock);
}

bool rx_tracer_wants_code(rx_tracer *tracer, uint64_t jit_threshold)
{
    if (!atomic_load_explicit(&tracer->set, memory_order_relaxed))
        return false;
    rx_lock(&tracer->lock);
    const rx_trace_set *set = tracer->set;
    bool wants = set && !set->native && rx_policy_wants_trace_code(&tracer->stats, jit_threshold);
    rx_unlock(&tracer->lock);
    return wants;
}

void rx_tracer_take_code(rx_tracer *tracer, rx_trace_set *set, rx_image image,
                         const rx_native *code)
{
    rx_lock(&tracer->lock);
    set->image = image;
    set->native = code->kernels.traces;
    tracer->has_had_native = true;
    tracer->stats.compiles++;
    tracer->stats.is_code_urgent = false;
    for (unsigned i = 0; i < RX_MEASURE_COUNT; i++)
        tracer->measures.value[i] += code->measures.value[i];
    rx_unlock(&tracer->lock);
}

void rx_tracer_measure(rx_tracer *tracer, rx_measures *sum)
{
    rx_lock(&tracer->lock);
    for (unsigned i = 0; i < RX_MEASURE_COUNT; i++)
        sum->value[i] += tracer->measures.value[i];
    rx_unlock(&tracer->lock);
}
