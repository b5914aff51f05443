#include "scanner/hot.h"

#include "automata/lazy.h"
#include "automata/stages.h"
#include "support/lock.h"

#include <stdlib.h>

struct rx_hot {
    rx_tier *base;
    const rx_nfa *nfa;
    const bool *deliver;
    _Atomic int64_t pause; /* the bytes of input before it may collect states again */
    atomic_bool active;    /* it is collecting states */

    pthread_mutex_t snapshot_lock; /* held only to retain or replace it */
    rx_tier *_Atomic snapshot;

    pthread_mutex_t lock; /* for all the rest */
    rx_lazy *lazy;
    rx_lazy_stats stats;
    unsigned failures;
};

rx_hot *rx_hot_new(rx_tier *base, const rx_nfa *nfa, const bool *deliver)
{
    rx_hot *hot = malloc(sizeof *hot);
    if (hot)
        *hot = (rx_hot){.base = base,
                        .nfa = nfa,
                        .deliver = deliver,
                        .snapshot_lock = PTHREAD_MUTEX_INITIALIZER,
                        .lock = PTHREAD_MUTEX_INITIALIZER};
    return hot;
}

void rx_hot_free(rx_hot *hot)
{
    if (!hot)
        return;
    rx_tier_release(hot->snapshot);
    rx_lazy_free(hot->lazy);
    pthread_mutex_destroy(&hot->snapshot_lock);
    pthread_mutex_destroy(&hot->lock);
    free(hot);
}

void rx_hot_refresh(rx_hot *hot, rx_tier **held)
{
    rx_tier *old = *held;
    if (old == atomic_load_explicit(&hot->snapshot, memory_order_relaxed))
        return;
    rx_lock(&hot->snapshot_lock);
    *held = hot->snapshot ? rx_tier_retain(hot->snapshot) : NULL;
    rx_unlock(&hot->snapshot_lock);
    rx_tier_release(old);
}

static void publish(rx_hot *hot, rx_tier *snapshot)
{
    rx_lock(&hot->snapshot_lock);
    rx_tier *old = atomic_exchange(&hot->snapshot, snapshot);
    rx_unlock(&hot->snapshot_lock);
    rx_tier_release(old);
}

bool rx_hot_is_collecting(const rx_hot *hot)
{
    return hot->active && !hot->snapshot;
}

static void give_up_for_now(rx_hot *hot)
{
    hot->pause = rx_policy_hot_pause(hot->failures++);
    hot->active = false;
    publish(hot, NULL);
    rx_lazy_free(hot->lazy);
    hot->lazy = NULL;
    hot->stats = (rx_lazy_stats){0};
}

static relex_status plan_snapshot(const rx_hot *hot, rx_tier *tier)
{
    rx_plan *plan = &tier->plan;
    relex_status status =
        rx_plan_rules(plan, hot->base->plan.grammar, hot->deliver, true, &tier->arena);
    if (status == RELEX_OK)
        status = rx_lazy_export(hot->lazy, plan->rule_count - 1, &plan->dfa);
    if (status == RELEX_OK)
        status = rx_minimize_by_hopcroft(&plan->dfa);
    if (status == RELEX_OK && !rx_table_build(&plan->table, &plan->dfa, &tier->arena))
        status = RELEX_ERROR_MEMORY;
    return status == RELEX_OK ? rx_tier_plan_tables(tier, false) : status;
}

static void take_snapshot(rx_hot *hot)
{
    rx_tier *tier = rx_tier_new(hot->base->spec);
    if (!tier || plan_snapshot(hot, tier) != RELEX_OK) {
        rx_tier_release(tier);
        give_up_for_now(hot);
        return;
    }
    rx_tier_follow(tier, hot->base);
    publish(hot, tier);
    hot->stats.snapshots++;
    hot->stats.tokens = 0;
}

static void collect_states(rx_hot *hot, uint32_t entry, const uint8_t *text, size_t size)
{
    rx_programs *programs = &hot->base->plan.programs;
    if (!hot->lazy && !(hot->lazy = rx_lazy_new(hot->nfa, programs->cache_bytes / 2))) {
        give_up_for_now(hot);
        return;
    }
    uint32_t state = rx_lazy_start(hot->lazy, entry);
    size_t at = 0;
    for (; at < size && state != RX_DEAD && rx_lazy_flushes(hot->lazy) == 0; at++) {
        hot->stats.states = rx_lazy_state_count(hot->lazy);
        state = rx_lazy_step(hot->lazy, state, text[at]);
    }
    hot->stats.tokens++;
    hot->stats.bytes += at;
    if (rx_lazy_flushes(hot->lazy) > 0) {
        uint32_t rule = rx_lazy_busiest_rule(hot->lazy);
        if (rule != 0 && hot->base->plan.dfa.state_count == 0 && rx_policy_thrashes(&hot->stats))
            rx_programs_note_overrun(programs, rule, "it and the other rules");
        give_up_for_now(hot);
    } else if (rx_policy_wants_snapshot(&hot->stats)) {
        take_snapshot(hot);
    }
}

static bool knows(const rx_tier *snapshot, uint32_t entry, const uint8_t *text, size_t size)
{
    const rx_plan *plan = &snapshot->plan;
    return rx_table_match(&plan->table, entry, text, 0, (uint32_t)size).rule !=
           plan->rule_count - 1;
}

void rx_hot_observe(rx_hot *hot, const rx_tier *held, uint32_t entry, const uint8_t *text,
                    size_t size)
{
    if (!hot->active || (held && knows(held, entry, text, size)) || !rx_try_lock(&hot->lock))
        return;
    if (hot->active && held == hot->snapshot)
        collect_states(hot, entry, text, size);
    rx_unlock(&hot->lock);
}

void rx_hot_advance(rx_hot *hot, rx_tier **held, uint64_t bytes)
{
    rx_hot_refresh(hot, held);
    if (*held) {
        rx_tier_count(*held, RX_DEMAND_INPUT, bytes);
        rx_tier_advance(*held);
    } else if (!hot->active && atomic_fetch_sub(&hot->pause, (int64_t)bytes) < (int64_t)bytes &&
               rx_tier_wants_hot_states(hot->base)) {
        hot->active = true;
    }
}
