#include "scan/module.h"
#include "scan/scanner.h"
#include "support/thread.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

bool rx_request_prepare(rx_request *request, const rx_plan *plan, unsigned parts, rx_arena *arena)
{
    const relex_options *options = plan->grammar->options;
    const char *cpu = options->text[RELEX_TEXT_CPU];
    *request = (rx_request){.plan = plan,
                            .parts = parts,
                            .cpu = cpu ? cpu : getenv("RELEX_CPU"),
                            .perf_map = options->value[RELEX_OPTION_PERF_MAP] != 0,
                            .reason = "memory ran out"};
    return !(parts & RX_PART_DIRECT) || rx_direct_build(&request->direct, plan, arena);
}

relex_status rx_tier_plan_lanes(relex_scanner *scanner, bool now)
{
    int64_t kernel = scanner->spec->options->value[RELEX_OPTION_KERNEL];
    scanner->tier.lanes = kernel == RELEX_KERNEL_DIRECT ? RX_LANES_SETTLED : RX_LANES_WAITING;
    return now || kernel != RELEX_KERNEL_AUTO ? rx_tier_build_lanes(scanner) : RELEX_OK;
}

relex_status rx_tier_build_lanes(const relex_scanner *scanner)
{
    relex_scanner *shared = (relex_scanner *)scanner;
    rx_lanes_stage waiting = RX_LANES_WAITING;
    if (!atomic_compare_exchange_strong(&shared->tier.lanes, &waiting, RX_LANES_BUILDING))
        return RELEX_OK;
    uint64_t began = rx_clock_ns();
    rx_plan *plan = &shared->plan;
    int64_t kernel = scanner->spec->options->value[RELEX_OPTION_KERNEL];
    relex_status status = RELEX_OK;
    if (kernel != RELEX_KERNEL_LANES)
        status = rx_lines_build(&plan->lines, plan, kernel == RELEX_KERNEL_LINES, &shared->arena);
    if (kernel != RELEX_KERNEL_LINES && status == RELEX_OK)
        status = rx_fuse(&plan->fused, plan, &shared->arena);
    shared->tier.fuse_ns = rx_clock_ns() - began;
    shared->tier.lanes = RX_LANES_SETTLED;
    return status;
}

void rx_tier_give_up(rx_tier *tier, const char *reason)
{
    snprintf(tier->reason, sizeof tier->reason, "%s", reason);
    atomic_store_explicit(&tier->state, RX_TIER_GAVE_UP, memory_order_release);
}

static bool refuse_if_too_large(relex_scanner *scanner)
{
    long long most = scanner->spec->options->value[RELEX_OPTION_MAX_JIT_STATES];
    uint32_t states = scanner->plan.dfa.state_count - 1;
    if (states <= most)
        return false;
    char reason[RX_REASON_SIZE];
    snprintf(reason, sizeof reason,
             "the DFA has %u states, over the limit of %lld (max-jit-states)", states, most);
    rx_tier_give_up(&scanner->tier, reason);
    return true;
}

/* Adds the parts that were begun. Enters the module, and stays there. */
static void compile(relex_scanner *scanner)
{
    rx_tier *tier = &scanner->tier;
    rx_native *next = &tier->natives[tier->native_count];
    *next = *rx_tier_code(tier);
    rx_arena arena = {0};
    rx_request request;
    bool prepared = rx_request_prepare(&request, &scanner->plan, tier->begun, &arena);
    const rx_provider *provider = rx_module_enter(request.reason, &next->measures);
    if (prepared && provider && provider->compile(&request, next)) {
        tier->provider = provider;
        next->parts |= request.parts;
        tier->native_count++;
        tier->state = rx_parts_of(&scanner->plan) & ~next->parts ? RX_TIER_WAITING : RX_TIER_FIXED;
    } else {
        rx_tier_give_up(tier, request.reason);
    }
    rx_arena_free(&arena);
}

bool rx_tier_compile_now(relex_scanner *scanner)
{
    if (refuse_if_too_large(scanner))
        return false;
    scanner->tier.begun = rx_parts_of(&scanner->plan);
    compile(scanner);
    rx_module_leave(scanner->tier.begun);
    return rx_tier_code(&scanner->tier)->parts != 0;
}

/* The thread has a reference of its own, so a user who lets go need not wait for it. */
static void *compile_in_background(void *argument)
{
    relex_scanner *scanner = argument;
    unsigned parts = scanner->tier.begun;
    compile(scanner);
    relex_scanner_release(scanner);
    rx_module_leave(parts);
    rx_module_background_ends(parts);
    return NULL;
}

static void start_compiling(relex_scanner *scanner)
{
    /* The host's signals are for the host's threads. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    unsigned parts = scanner->tier.begun;
    rx_module_background_begins(parts);
    pthread_t thread;
    if (rx_thread_start(&thread, compile_in_background, relex_scanner_retain(scanner))) {
        pthread_detach(thread);
    } else {
        rx_module_background_ends(parts);
        rx_tier_give_up(&scanner->tier, "no thread could be started to compile");
        relex_scanner_release(scanner);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void rx_tier_wait_for_input(relex_scanner *scanner)
{
    if (refuse_if_too_large(scanner))
        return;
    rx_module_guard_exit();
    atomic_store(&scanner->tier.state, RX_TIER_WAITING);
}

void rx_tier_compile_what_is_wanted(relex_scanner *scanner)
{
    rx_tier *tier = &scanner->tier;
    rx_tier_stage waiting = RX_TIER_WAITING;
    if (!(tier->wanted & ~rx_tier_code(tier)->parts) ||
        !atomic_compare_exchange_strong(&tier->state, &waiting, RX_TIER_COMPILING))
        return;
    /* A whole compile may have passed between the test and the exchange. */
    unsigned missing = tier->wanted & ~rx_tier_code(tier)->parts;
    tier->begun = missing & -missing;
    if (tier->begun)
        start_compiling(scanner);
    else
        tier->state = RX_TIER_WAITING;
}

const char *relex_scanner_fallback_reason(const relex_scanner *scanner)
{
    return rx_tier_state(&scanner->tier) == RX_TIER_GAVE_UP ? scanner->tier.reason : NULL;
}

void rx_tier_free(rx_tier *tier)
{
    for (unsigned i = 0; i < tier->native_count && !rx_module_is_closed(); i++)
        tier->provider->release(tier->natives[i].code);
}
