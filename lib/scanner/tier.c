#include "scanner/tier.h"

#include "scanner/module.h"
#include "support/thread.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

rx_tier *rx_tier_new(const relex_spec *spec)
{
    rx_tier *tier = calloc(1, sizeof *tier);
    if (!tier)
        return NULL;
    atomic_init(&tier->references, 1);
    tier->spec = rx_spec_retain(spec);
    return tier;
}

rx_tier *rx_tier_retain(rx_tier *tier)
{
    atomic_fetch_add_explicit(&tier->references, 1, memory_order_relaxed);
    return tier;
}

void rx_tier_release(rx_tier *tier)
{
    if (!tier || atomic_fetch_sub_explicit(&tier->references, 1, memory_order_acq_rel) > 1)
        return;
    for (unsigned i = 0; i < tier->native_count && !rx_module_is_closed(); i++)
        tier->provider->release(tier->natives[i].code);
    rx_captures_free(tier->plan.captures);
    rx_programs_free(&tier->plan.programs);
    rx_dfa_free(&tier->plan.dfa);
    rx_arena_free(&tier->arena);
    relex_spec_release(tier->spec);
    free(tier);
}

bool rx_request_prepare(rx_request *request, const rx_plan *plan, unsigned parts, rx_arena *arena)
{
    const relex_options *options = plan->grammar->options;
    const char *cpu = options->text[RELEX_TEXT_CPU];
    *request = (rx_request){.plan = plan,
                            .parts = parts,
                            .cpu = cpu ? cpu : getenv("RELEX_CPU"),
                            .perf_map = options->value[RELEX_OPTION_PERF_MAP] != 0,
                            .reason = "memory ran out"};
    if (parts & RX_PART_CAPTURES) {
        request->rules = RX_NEW(arena, rx_hot_rule, plan->rule_count);
        if (!request->rules)
            return false;
        request->rule_count = rx_captures_list(plan->captures, request->rules);
    }
    return !(parts & RX_PART_DIRECT) || rx_direct_build(&request->direct, plan, arena);
}

void rx_request_release(rx_request *request)
{
    for (uint32_t i = 0; i < request->rule_count; i++)
        rx_tagged_release(request->rules[i].tagged);
}

static int64_t option(const rx_tier *tier, relex_option which)
{
    return tier->spec->options->value[which];
}

rx_offer rx_tier_offer(const rx_tier *tier)
{
    const rx_native *code = rx_tier_code(tier);
    return (rx_offer){
        .asked = (relex_kernel)option(tier, RELEX_OPTION_KERNEL),
        .has_direct = tier->plan.dfa.state_count > 0,
        .has_lanes = tier->lanes == RX_TABLES_SETTLED && tier->plan.fused.state_count > 0,
        .has_lines = tier->lines == RX_TABLES_SETTLED && tier->plan.lines.state_count > 0,
        .native_parts = code->parts,
        .capture_compiles = tier->capture_compiles,
        .captures_are_full = code->captures_are_full};
}

void rx_tier_measure(const rx_tier *tier, rx_measures *sum)
{
    const rx_plan *plan = &tier->plan;
    uint64_t words = (uint64_t)plan->dfa.state_count * plan->table.row_size;
    if (tier->lines == RX_TABLES_SETTLED) {
        sum->value[RELEX_MEASURE_LINE_STATES] += plan->lines.state_count;
        sum->value[RELEX_MEASURE_TABLE_BYTES] += rx_verdict_bytes(&plan->lines.dfa);
    }
    if (tier->lanes == RX_TABLES_SETTLED) {
        sum->value[RELEX_MEASURE_LANE_STATES] += plan->fused.state_count;
        words += (uint64_t)plan->fused.state_count * plan->fused.row_size;
    }
    sum->value[RELEX_MEASURE_PLAN_NS] += tier->tables_ns;
    sum->value[RELEX_MEASURE_TABLE_BYTES] += words * sizeof(uint32_t);
    const rx_native *code = rx_tier_code(tier);
    for (unsigned i = 0; i < RX_MEASURE_COUNT; i++)
        sum->value[i] += code->measures.value[i];
}

/* ---- Tables for lanes and lines ---- */

relex_status rx_tier_plan_tables(rx_tier *tier, bool now)
{
    int64_t kernel = option(tier, RELEX_OPTION_KERNEL);
    bool is_auto = kernel == RELEX_KERNEL_AUTO;
    tier->lines = is_auto || kernel == RELEX_KERNEL_LINES ? RX_TABLES_WAITING : RX_TABLES_SETTLED;
    tier->lanes = is_auto || kernel == RELEX_KERNEL_LANES ? RX_TABLES_WAITING : RX_TABLES_SETTLED;
    return now || !is_auto ? rx_tier_build_tables(tier) : RELEX_OK;
}

static relex_status build_table(rx_tier *tier, relex_kernel kernel)
{
    bool for_lines = kernel == RELEX_KERNEL_LINES;
    _Atomic rx_tables_stage *stage = for_lines ? &tier->lines : &tier->lanes;
    rx_tables_stage waiting = RX_TABLES_WAITING;
    if ((!for_lines && tier->lines != RX_TABLES_SETTLED) ||
        !atomic_compare_exchange_strong(stage, &waiting, RX_TABLES_BUILDING))
        return RELEX_OK;
    uint64_t began = rx_clock_ns();
    rx_plan *plan = &tier->plan;
    relex_status status = RELEX_OK;
    bool is_large = rx_policy_is_large(plan->dfa.state_count);
    if (for_lines)
        status =
            rx_lines_build(&plan->lines, plan,
                           is_large || option(tier, RELEX_OPTION_KERNEL) == kernel, &tier->arena);
    else if (!is_large || !plan->lines.suits)
        status = rx_fuse(&plan->fused, plan, &tier->arena);
    if (for_lines) /* what went before says nothing of how they will do */
        tier->demand[RX_DEMAND_HOT_STATES] = 0;
    tier->tables_ns += rx_clock_ns() - began;
    *stage = RX_TABLES_SETTLED;
    return status;
}

relex_status rx_tier_build_tables(rx_tier *tier)
{
    relex_status status = build_table(tier, RELEX_KERNEL_LINES);
    return status == RELEX_OK ? build_table(tier, RELEX_KERNEL_LANES) : status;
}

/* ---- Native code ---- */

void rx_tier_give_up(rx_tier *tier, const char *reason)
{
    snprintf(tier->reason, sizeof tier->reason, "%s", reason);
    atomic_store_explicit(&tier->state, RX_TIER_GAVE_UP, memory_order_release);
}

static bool refuse_if_too_large(rx_tier *tier)
{
    long long most = option(tier, RELEX_OPTION_MAX_JIT_STATES);
    uint32_t states = RX_MAX(tier->plan.dfa.state_count, 1) - 1;
    if (states <= most)
        return false;
    char reason[RX_REASON_SIZE];
    snprintf(reason, sizeof reason,
             "the DFA has %u states, over the limit of %lld (max-jit-states)", states, most);
    rx_tier_give_up(tier, reason);
    return true;
}

/* Adds the parts that were begun. It enters the module and stays there, so the caller must leave.
 */
static void compile(rx_tier *tier, bool only_visited)
{
    rx_native *next = &tier->natives[tier->native_count];
    *next = *rx_tier_code(tier);
    rx_arena arena = {0};
    rx_request request;
    bool prepared = rx_request_prepare(&request, &tier->plan, tier->begun, &arena);
    request.only_visited = only_visited;
    const rx_provider *provider = rx_module_enter(request.reason, &next->measures);
    if (prepared && provider && provider->compile(&request, next)) {
        tier->provider = provider;
        next->parts |= request.parts;
        tier->native_count++;
        if (request.parts & RX_PART_CAPTURES) {
            tier->capture_compiles++;
            tier->demand[RX_DEMAND_CAPTURES] = 0;
        }
        bool is_final = !tier->plan.captures && next->parts == rx_parts_of(&tier->plan);
        tier->state = is_final ? RX_TIER_FIXED : RX_TIER_WAITING;
    } else {
        rx_tier_give_up(tier, request.reason);
    }
    rx_request_release(&request);
    rx_arena_free(&arena);
}

static void compile_on_this_thread(rx_tier *tier, bool only_visited)
{
    unsigned parts = tier->begun;
    compile(tier, only_visited);
    rx_module_leave(parts);
}

/* Records have nothing to compile until tokens have shown their states. */
static void check_that_compiles_can_run(rx_tier *tier)
{
    rx_request request;
    char description[RX_REASON_SIZE];
    rx_request_prepare(&request, &tier->plan, 0, NULL);
    const rx_provider *provider = rx_module_enter(request.reason, NULL);
    if (provider && provider->describe(&request, description, sizeof description))
        tier->state = RX_TIER_WAITING;
    else
        rx_tier_give_up(tier, request.reason);
    rx_module_leave(0);
}

bool rx_tier_compile_now(rx_tier *tier)
{
    if (refuse_if_too_large(tier))
        return false;
    tier->compiles_inline = true;
    rx_tier_expect(tier, UINT64_MAX);
    tier->begun = rx_parts_of(&tier->plan);
    if (tier->begun & RX_PART_DIRECT)
        compile_on_this_thread(tier, false);
    else
        check_that_compiles_can_run(tier);
    return rx_tier_state(tier) != RX_TIER_GAVE_UP;
}

static void *compile_in_background(void *argument)
{
    rx_tier *tier = argument;
    unsigned parts = tier->begun;
    compile(tier, true);
    rx_tier_release(tier);
    rx_module_leave(parts);
    rx_module_background_ends(parts);
    return NULL;
}

static void start_compiling(rx_tier *tier)
{
    /* The host's signals are for the host's threads. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    unsigned parts = tier->begun;
    rx_module_background_begins(parts);
    pthread_t thread;
    if (rx_thread_start(&thread, compile_in_background, rx_tier_retain(tier))) {
        pthread_detach(thread);
    } else {
        rx_module_background_ends(parts);
        rx_tier_give_up(tier, "no thread could be started to compile");
        rx_tier_release(tier);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void rx_tier_compile_on_demand(rx_tier *tier)
{
    if (refuse_if_too_large(tier))
        return;
    rx_module_guard_exit();
    atomic_store(&tier->state, RX_TIER_WAITING);
}

/* ---- Following the policy ---- */

void rx_tier_follow(rx_tier *tier, const rx_tier *base)
{
    rx_tier_expect(tier, base->demand[RX_DEMAND_INPUT]);
    tier->compiles_inline = base->compiles_inline;
    if (option(tier, RELEX_OPTION_BACKEND) != RELEX_BACKEND_TABLE && !refuse_if_too_large(tier))
        tier->state = RX_TIER_WAITING;
}

static bool wants_table(const rx_tier *tier, relex_kernel kernel)
{
    return rx_policy_wants_table(kernel, tier->demand[RX_DEMAND_INPUT], tier->plan.dfa.state_count,
                                 (uint64_t)option(tier, RELEX_OPTION_JIT_THRESHOLD));
}

bool rx_tier_wants_hot_states(const rx_tier *tier)
{
    rx_offer offer = rx_tier_offer(tier);
    if (!offer.has_direct)
        return wants_table(tier, RELEX_KERNEL_LINES);
    return tier->lanes == RX_TABLES_SETTLED &&
           rx_policy_wants_hot_states(offer, tier->demand[RX_DEMAND_HOT_STATES],
                                      (uint64_t)option(tier, RELEX_OPTION_JIT_THRESHOLD));
}

/* Once nothing is left to decide, threads are spared the shared write. */
static bool is_counted(const rx_tier *tier, rx_demand demand)
{
    if (demand == RX_DEMAND_INPUT || demand == RX_DEMAND_HOT_STATES)
        return atomic_load_explicit(&tier->demand[demand], memory_order_relaxed) <
               (uint64_t)option(tier, RELEX_OPTION_JIT_THRESHOLD);
    rx_tier_stage stage = rx_tier_state(tier);
    return stage == RX_TIER_WAITING || stage == RX_TIER_COMPILING;
}

void rx_tier_count(rx_tier *tier, rx_demand demand, uint64_t bytes)
{
    if (bytes > 0 && is_counted(tier, demand))
        atomic_fetch_add_explicit(&tier->demand[demand], bytes, memory_order_relaxed);
}

void rx_tier_expect(rx_tier *tier, uint64_t bytes)
{
    _Atomic uint64_t *input = &tier->demand[RX_DEMAND_INPUT];
    bytes = RX_MIN(bytes, INT64_MAX); /* leaves room to count on */
    for (uint64_t known = *input; known < bytes;)
        if (atomic_compare_exchange_weak(input, &known, bytes))
            return;
}

static unsigned wanted_part(const rx_tier *tier)
{
    rx_demands total;
    for (unsigned i = 0; i < RX_DEMAND_COUNT; i++)
        total.bytes[i] = atomic_load_explicit(&tier->demand[i], memory_order_relaxed);
    uint64_t threshold = (uint64_t)option(tier, RELEX_OPTION_JIT_THRESHOLD);
    return rx_policy_next_part(rx_tier_offer(tier), &total,
                               tier->compiles_inline ? rx_policy_eager_threshold(threshold)
                                                     : threshold);
}

static bool is_pending(rx_tables_stage stage)
{
    return stage == RX_TABLES_WAITING || stage == RX_TABLES_BUILDING;
}

void rx_tier_advance(rx_tier *tier)
{
    if (tier->lines == RX_TABLES_WAITING && wants_table(tier, RELEX_KERNEL_LINES))
        build_table(tier, RELEX_KERNEL_LINES);
    if (tier->lanes == RX_TABLES_WAITING && wants_table(tier, RELEX_KERNEL_LANES))
        build_table(tier, RELEX_KERNEL_LANES);

    rx_tier_stage waiting = RX_TIER_WAITING;
    if (rx_tier_state(tier) != waiting || is_pending(tier->lines) || is_pending(tier->lanes) ||
        !wanted_part(tier) ||
        !atomic_compare_exchange_strong(&tier->state, &waiting, RX_TIER_COMPILING))
        return;
    /* Asked again, since a whole compile may have passed before the exchange. */
    tier->begun = wanted_part(tier);
    if (tier->begun && tier->compiles_inline)
        compile_on_this_thread(tier, true);
    else if (tier->begun)
        start_compiling(tier);
    else
        tier->state = RX_TIER_WAITING;
}
