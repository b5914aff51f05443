#include "stream/runner.h"

#include "kernels/lanes.h"
#include "plan/lanes/tune.h"

enum { LARGEST_LUMP = 8 << 10, LONGEST_PADDED = 4 << 10 };

rx_tier *rx_runner_tier(rx_runner *runner, const relex_scanner *scanner)
{
    if (scanner->hot) {
        rx_hot_refresh(scanner->hot, &runner->hot);
        if (runner->hot || rx_hot_is_collecting(scanner->hot))
            return runner->hot;
    }
    return scanner->plan->dfa.state_count > 0 ? scanner->tier : NULL;
}

/* Lumps start small, since a stream may not live for more than one message. */
void rx_runner_tell(rx_runner *runner, const relex_scanner *scanner)
{
    uint64_t bytes = runner->untold_bytes;
    rx_tier *tier = runner->untold_short_bytes > 0 ? rx_runner_tier(runner, scanner) : NULL;
    if (tier)
        rx_runner_count_demands(
            tier, rx_policy_record_short(rx_tier_engines(tier), runner->untold_short_bytes));
    runner->untold_bytes = runner->untold_short_bytes = 0;
    runner->lump = RX_MIN(runner->lump + bytes, LARGEST_LUMP);
    rx_scanner_take_counts(scanner, &runner->counts);
    rx_tier_count(scanner->tier, RX_DEMAND_INPUT, bytes);
    rx_tier_advance(scanner->tier);
    if (scanner->hot)
        rx_hot_advance(scanner->hot, &runner->hot, bytes);
}

void rx_runner_count_demands(rx_tier *tier, rx_demands shown)
{
    for (unsigned i = 0; i < RX_DEMAND_COUNT; i++)
        rx_tier_count(tier, (rx_demand)i, shown.bytes[i]);
}

static rx_run run_from(const rx_place *place, const relex_batch *batch, const rx_plan *plan,
                       uint64_t stop, const rx_bounds *bounds)
{
    uint64_t base = batch->origin.offset;
    return (rx_run){
        .text = batch->text,
        .rules = batch->rules,
        .starts = batch->starts,
        .ends = batch->ends,
        .stack = place->stack.items,
        .at = (uint32_t)(place->at - base),
        .from = (uint32_t)(place->from - base),
        .joined_rule = place->more_rule,
        .stop = (uint32_t)(stop - base),
        .limit = (uint32_t)(bounds->limit - base),
        .entry = rx_entry(place->condition, place->at_line_start && plan->line_starts),
        .count = (uint32_t)batch->count,
        .depth = (uint32_t)place->stack.count,
        .most_depth = (uint32_t)RX_MIN(place->stack.capacity, bounds->most_depth),
    };
}

static bool reserve_block(rx_workspace *workspace, const relex_scanner *scanner,
                          relex_kernel kernel)
{
    if (kernel == RELEX_KERNEL_LANES && !workspace->block)
        return (workspace->block = rx_block_new()) != NULL;
    return kernel != RELEX_KERNEL_LINES || rx_workspace_has_line_block(workspace, scanner);
}

/* Native code reads ahead, so it gets the end of the input as a copy with padding. */
static void run_padded(rx_run *run, const rx_plan *plan, rx_direct_fn *direct)
{
    uint8_t copy[LONGEST_PADDED + RX_PADDING_BYTES];
    const uint8_t *text = run->text;
    memset(mempcpy(copy, text + run->at, run->limit - run->at), RX_PADDING, RX_PADDING_BYTES);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the positions before `at` lie outside the copy */
    run->text = (const uint8_t *)((uintptr_t)copy - run->at);
    direct(run, plan);
    run->text = text;
}

static void offer_as_sample(rx_tier *tier, const rx_run *run)
{
    if (atomic_load_explicit(&tier->wants_sample, memory_order_relaxed))
        rx_tier_sample(tier, run);
}

/* Returns false if the kernel stopped at a token that is the exact scanner's. */
static bool run_direct(rx_run *run, const rx_plan *plan, const rx_kernels *kernels, bool ends)
{
    uint32_t left = run->limit - run->at;
    if (kernels->margin > 0 && ends && left <= LONGEST_PADDED) {
        run->reaches_end = true;
        run_padded(run, plan, kernels->direct);
    } else if (kernels->margin > 0 && left > kernels->margin) {
        run->stop = RX_MIN(run->stop, run->limit - kernels->margin);
        kernels->direct(run, plan);
    } else {
        run->reaches_end = ends;
        rx_portable_code.kernels.direct(run, plan);
    }
    return run->at >= run->stop;
}

static void run_lanes(rx_run *run, rx_block *block, rx_tier *tier, const rx_native *code)
{
    uint32_t size = run->stop - run->at;
    uint32_t repairs = rx_lanes_run(run, block, &tier->plan, code, size);
    rx_tier_count(tier, RX_DEMAND_TUNED_LANES, rx_tunable_cost(&tier->plan, code, size, repairs));
}

static relex_engine engine_of(relex_kernel kernel, const rx_native *code)
{
    if (kernel == RELEX_KERNEL_LINES)
        return RELEX_ENGINE_LINES;
    if (kernel == RELEX_KERNEL_LANES)
        return code->parts & RX_PART_LANES ? RELEX_ENGINE_NATIVE_LANES : RELEX_ENGINE_LANES;
    return code->parts & RX_PART_DIRECT ? RELEX_ENGINE_NATIVE_DIRECT : RELEX_ENGINE_DIRECT;
}

relex_status rx_runner_run(rx_runner *runner, rx_tier *tier, relex_kernel kernel,
                           rx_workspace *workspace, rx_place *place, relex_batch *batch,
                           const rx_bounds *bounds, bool *stopped_short)
{
    const rx_plan *plan = &tier->plan;
    const rx_native *code = rx_tier_code(tier);
    uint64_t at = place->at;
    uint64_t stop = RX_MIN(RX_MIN(bounds->until, bounds->limit), at + RX_BLOCK);
    if (stop - at < rx_policy_least_bytes(kernel) || at < runner->no_blocks_before ||
        place->from < at)
        kernel = RELEX_KERNEL_DIRECT;
    if (!rx_batch_reserve(batch, (size_t)(stop - at)) ||
        !reserve_block(workspace, batch->scanner, kernel))
        return RELEX_ERROR_MEMORY;
    rx_run run = run_from(place, batch, plan, stop, bounds);

    offer_as_sample(tier, &run);
    uint32_t halfway = run.at + (run.stop - run.at) / 2;
    *stopped_short =
        kernel == RELEX_KERNEL_DIRECT && !run_direct(&run, plan, &code->kernels, bounds->ends);
    if (kernel == RELEX_KERNEL_LANES)
        run_lanes(&run, workspace->block, tier, code);
    else if (kernel == RELEX_KERNEL_LINES)
        rx_lines_run(&run, workspace->line_block, plan);
    /* A block that got nowhere is not begun again for each hard token in it. */
    if (kernel != RELEX_KERNEL_DIRECT && run.at < halfway)
        runner->no_blocks_before = stop;
    rx_place_follow_run(place, &run, batch->origin.offset);
    batch->count = run.count;
    runner->counts.of[engine_of(kernel, code)] += RX_MAX(place->at, at) - at;
    return RELEX_OK;
}

bool rx_runner_scan_whole(rx_runner *runner, const relex_scanner *scanner, const uint8_t *text,
                          uint32_t size, rx_sole_token *token)
{
    enum { LINE_END_BYTES = 2, COLUMN = 1 + LINE_END_BYTES + RX_COLUMN_SLACK };
    rx_tier *tier = size > 0 ? rx_runner_tier(runner, scanner) : NULL;
    if (!tier)
        return false;
    const rx_kernels *kernels = &rx_tier_code(tier)->kernels;
    uint32_t rules[COLUMN], starts[COLUMN], ends[COLUMN];
    rx_run run = {text,
                  rules,
                  starts,
                  ends,
                  .stop = 1,
                  .limit = size,
                  .entry = rx_entry(0, tier->plan.line_starts)};
    offer_as_sample(tier, &run);
    if (!run_direct(&run, &tier->plan, kernels, true) || size - run.at > LINE_END_BYTES)
        return false;
    run.stop = size;
    if ((run.at < size && !run_direct(&run, &tier->plan, kernels, true)) || run.count != 1 ||
        run.from < size)
        return false;
    runner->counts.of[engine_of(RELEX_KERNEL_DIRECT, rx_tier_code(tier))] += size;
    *token = (rx_sole_token){rules[0], starts[0], ends[0], NULL};
    return true;
}

void rx_runner_reset(rx_runner *runner)
{
    runner->no_blocks_before = runner->no_traces_before = 0;
}

void rx_runner_leave_scanner(rx_runner *runner, const relex_scanner *scanner)
{
    rx_scanner_take_counts(scanner, &runner->counts);
    rx_tier_release(runner->hot);
    runner->hot = NULL;
    runner->untold_bytes = runner->untold_short_bytes = runner->lump = 0;
}
