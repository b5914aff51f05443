#include "kernels/portable.h"

#include "support/simd/masks.h"

#include <string.h>

static void direct(rx_run *shared, const rx_plan *plan)
{
    rx_run run = *shared; /* a copy stays in registers, whatever the columns alias */
    while (run.at < run.stop) {
        rx_match match = rx_table_match(&plan->table, run.entry, run.text, run.at, run.limit);
        const rx_outcome *outcome = rx_plan_outcome(plan, match.rule);
        uint32_t condition = run.entry / 2;
        if (!rx_cut_match(&match, outcome, run.at, run.limit + run.reaches_end) ||
            rx_rereads_much(match) ||
            (outcome->change != RX_STAY && !rx_change_condition(&run, outcome, &condition)))
            break;
        run.rules[run.count] = match.rule;
        run.starts[run.count] = run.from;
        run.ends[run.count] = run.at = match.end;
        run.from = outcome->joins ? run.from : match.end;
        run.joined_rule = match.rule;
        run.count += outcome->deliver;
        run.entry = rx_entry(condition, plan->line_starts && run.text[run.at - 1] == '\n');
    }
    *shared = run;
}

static void mark(rx_block *block, const rx_fused *fused, const uint8_t *text)
{
    const uint32_t *moves = fused->moves;
    uint32_t move[RX_LANES];
    memcpy(move, block->first_move, sizeof move);
    for (size_t i = RX_SLICE - RX_WARM_UP; i < RX_SLICE; i++)
        for (size_t lane = 1; lane < RX_LANES; lane++)
            move[lane] = rx_fused_step(fused, move[lane], text[(lane - 1) * RX_SLICE + i]);
    memcpy(block->first_move, move, sizeof move);

    for (size_t i = 0; i < RX_SLICE; i++) {
#pragma GCC unroll 16
        for (size_t lane = 0; lane < RX_LANES; lane++) {
            move[lane] = moves[(move[lane] >> 8) + fused->column[text[lane * RX_SLICE + i]]];
            block->marks[lane * RX_SLICE + i] = (uint8_t)move[lane];
        }
    }
    memcpy(block->last_move, move, sizeof move);
}

static uint32_t patch(rx_block *block, const rx_fused *fused, uint32_t size)
{
    uint32_t repairs = 0;
    for (uint32_t base = 0; base < size; base += 64) {
        uint64_t events = rx_bytes_at_least(block->marks + base, fused->first_repair);
        for (; events != 0; events &= events - 1) {
            uint32_t place = base + (uint32_t)__builtin_ctzll(events);
            uint32_t event = block->marks[place];
            uint8_t *behind =
                (uint8_t *)block + offsetof(rx_block, marks) + place + 1 - RX_PATCH_BYTES;
            uint64_t marks;
            uint64_t change;
            memcpy(&marks, behind, RX_PATCH_BYTES);
            memcpy(&change, fused->patches[event], RX_PATCH_BYTES);
            marks ^= change;
            memcpy(behind, &marks, RX_PATCH_BYTES);
            block->places[repairs] = (uint16_t)place;
            repairs += event < fused->first_patch;
        }
    }
    return repairs;
}

static void extract(rx_block *block, const rx_fused *fused, uint32_t size, rx_run *shared)
{
    rx_run run = *shared;
    uint32_t first_token = fused->first_token;
    uint32_t start = run.at;
    for (uint32_t base = 0; base < size; base += 64) {
        for (uint64_t ends = rx_bytes_at_least(block->marks + base, 1); ends != 0;
             ends &= ends - 1) {
            uint32_t place = base + (uint32_t)__builtin_ctzll(ends);
            uint32_t found = block->marks[place];
            run.rules[run.count] = fused->code_of[found];
            run.starts[run.count] = start;
            run.ends[run.count] = start = run.at + place;
            run.count += found >= first_token;
        }
    }
    shared->count = run.count;
}

const rx_native rx_portable_code = {
    .kernels = {.direct = direct, .mark = mark, .patch = patch, .extract = extract}};
