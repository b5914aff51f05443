#include "stream/runner.h"

#include "kernels/lanes.h"

#include <stdlib.h>

rx_tier *rx_runner_tier(rx_runner *runner, const relex_scanner *scanner)
{
    if (scanner->hot) {
        rx_hot_refresh(scanner->hot, &runner->hot);
        if (runner->hot || rx_hot_is_learning(scanner->hot))
            return runner->hot;
    }
    return scanner->plan->dfa.state_count > 0 ? scanner->tier : NULL;
}

void rx_runner_count_input(rx_runner *runner, const relex_scanner *scanner, uint64_t bytes)
{
    rx_tier_count(scanner->tier, RX_DEMAND_INPUT, bytes);
    rx_tier_advance(scanner->tier);
    if (scanner->hot)
        rx_hot_advance(scanner->hot, &runner->hot, bytes);
}

static rx_run run_from(const rx_place *place, const relex_batch *batch, const rx_plan *plan,
                       uint64_t stop, rx_bounds bounds)
{
    uint64_t base = batch->origin.offset;
    return (rx_run){
        .text = batch->text,
        .rules = batch->rules,
        .starts = batch->starts,
        .ends = batch->ends,
        .stack = place->stack.items,
        .at = (uint32_t)(place->at - base),
        .stop = (uint32_t)(stop - base),
        .limit = (uint32_t)(bounds.limit - base),
        .entry = rx_entry(place->condition, place->at_line_start && plan->line_starts),
        .count = (uint32_t)batch->count,
        .depth = (uint32_t)place->stack.count,
        .most_depth = (uint32_t)RX_MIN(place->stack.capacity, bounds.most_depth),
    };
}

static bool reserve_block(rx_runner *runner, relex_kernel kernel)
{
    if (kernel == RELEX_KERNEL_LANES && !runner->block)
        return (runner->block = aligned_alloc(64, sizeof(rx_block))) != NULL;
    if (kernel == RELEX_KERNEL_LINES && !runner->line_block)
        return (runner->line_block = rx_line_block_new()) != NULL;
    return true;
}

/* Returns false if the kernel stopped at a token that is the exact scanner's. */
static bool run_direct(rx_run *run, const rx_plan *plan, const rx_kernels *kernels)
{
    bool at_limit = run->at == run->limit;
    if (run->limit - run->at > kernels->margin)
        run->stop = RX_MIN(run->stop, run->limit - kernels->margin);
    else
        kernels = &rx_portable_code.kernels;
    kernels->direct(run, plan);
    return run->at >= run->stop && !at_limit;
}

relex_status rx_runner_run(rx_runner *runner, const rx_tier *tier, relex_kernel kernel,
                           rx_place *place, relex_batch *batch, rx_bounds bounds,
                           bool *stopped_short)
{
    const rx_plan *plan = &tier->plan;
    const rx_kernels *kernels = &rx_tier_code(tier)->kernels;
    uint64_t at = place->at;
    uint64_t stop = RX_MIN(RX_MIN(bounds.until, bounds.limit), at + RX_BLOCK);
    if (stop - at < rx_policy_least_bytes(kernel) || at < runner->no_blocks_before)
        kernel = RELEX_KERNEL_DIRECT;
    if (!rx_batch_reserve(batch, (size_t)(stop - at)) || !reserve_block(runner, kernel))
        return RELEX_ERROR_MEMORY;
    rx_run run = run_from(place, batch, plan, stop, bounds);

    uint32_t halfway = run.at + (run.stop - run.at) / 2;
    *stopped_short = kernel == RELEX_KERNEL_DIRECT && !run_direct(&run, plan, kernels);
    if (kernel == RELEX_KERNEL_LANES)
        rx_lanes_run(&run, runner->block, plan, kernels, run.stop - run.at);
    else if (kernel == RELEX_KERNEL_LINES)
        rx_lines_run(&run, runner->line_block, plan);
    /* A block that got nowhere is not begun again for each hard token in it. */
    if (kernel != RELEX_KERNEL_DIRECT && run.at < halfway)
        runner->no_blocks_before = stop;
    rx_place_follow_run(place, &run, batch->origin.offset);
    batch->count = run.count;
    return RELEX_OK;
}

void rx_runner_reset(rx_runner *runner)
{
    runner->no_blocks_before = 0;
}

void rx_runner_leave_scanner(rx_runner *runner)
{
    rx_tier_release(runner->hot);
    runner->hot = NULL;
}

void rx_runner_free(rx_runner *runner)
{
    rx_runner_leave_scanner(runner);
    free(runner->block);
    free(runner->line_block);
}
