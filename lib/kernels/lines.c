/* A block goes through three steps, and none has a branch that depends on what a line holds.
 *
 *   split    Vectors find the newlines.
 *   judge    Each round takes every undecided line STRIDE bytes further through the DFA, and drops
 *            those that have reached a verdict. ABREAST lines go at once, so that their loads
 *            overlap.
 *   deliver  Verdicts become tokens. The direct kernel scans each line that has none.
 *
 * A verdict assumes that a token starts where its line does, and `deliver` checks that. */
#include "kernels/lines.h"

#include "kernels/portable.h"
#include "support/simd/masks.h"

#include <stdlib.h>

enum { ABREAST = 11, STRIDE = 16 };

typedef struct undecided {
    uint32_t state;
    uint16_t at, line;
} undecided;

struct rx_line_block {
    rx_cpu_level level;
    uint16_t starts[RX_MOST_LINES + 2 * RX_MASK_BYTES]; /* and the end of the last */
    uint32_t verdicts[RX_MOST_LINES + 1]; /* the last takes those of the queue's padding */
    undecided queue[RX_MOST_LINES + ABREAST];
};

_Static_assert(RX_BLOCK <= UINT16_MAX, "places in a block take 16 bits");

rx_line_block *rx_line_block_new(rx_cpu_level level)
{
    rx_line_block *block = malloc(sizeof *block);
    if (block)
        block->level = level;
    return block;
}

static inline void find_columns(uint32_t *restrict columns, const uint8_t *restrict bytes,
                                uint16_t capacity)
{
    for (size_t at = 0; at < STRIDE; at++)
        columns[at] = (uint32_t)bytes[at] * capacity;
}

/* Takes ABREAST lines a stride further. Appends to `kept`, which may be the same array, those that
 * are still undecided, and returns its new end. */
static inline undecided *stride_abreast(const undecided *lines, undecided *kept, uint32_t *verdicts,
                                        const rx_verdict_dfa *dfa, const uint8_t *text)
{
    /* Vectors find the columns beforehand, so that a step is an addition and a load, and the states
     * can have all the registers. */
    const uint16_t *edges = dfa->edges;
    uint32_t columns[ABREAST][STRIDE];
    uint32_t state[ABREAST];
#pragma GCC unroll 16
    for (size_t i = 0; i < ABREAST; i++) {
        find_columns(columns[i], text + lines[i].at, dfa->capacity);
        state[i] = lines[i].state;
    }
    __asm__ volatile("" : "+m"(columns)); /* or gcc picks them out of the vectors */
#pragma GCC unroll 16
    for (size_t at = 0; at < STRIDE; at++) {
#pragma GCC unroll 16
        for (size_t i = 0; i < ABREAST; i++) {
            state[i] = __atomic_load_n(&edges[state[i] + columns[i][at]], __ATOMIC_RELAXED);
            __asm__ volatile("" : "+r"(state[i])); /* or gcc takes one line after another */
        }
    }
#pragma GCC unroll 16
    for (size_t i = 0; i < ABREAST; i++) {
        verdicts[lines[i].line] = state[i];
        *kept = (undecided){state[i], lines[i].at, lines[i].line};
        kept += state[i] >= dfa->first_undecided;
    }
    return kept;
}

/* Judges the lines in the queue. */
__attribute__((noinline)) static void judge(rx_line_block *block, const rx_verdict_dfa *dfa,
                                            const uint8_t *text, uint32_t count)
{
    undecided *queue = block->queue;
    for (undecided *end = queue + count; end > queue; text += STRIDE) {
        for (size_t i = 0; i < ABREAST; i++)
            end[i] = (undecided){RX_NO_VERDICT, queue->at, RX_MOST_LINES};
        undecided *kept = queue;
        for (const undecided *some = queue; some < end; some += ABREAST)
            kept = stride_abreast(some, kept, block->verdicts, dfa, text);
        end = kept;
    }
}

/* Takes lines from the first on, for as long as they have verdicts. Returns the next. */
static uint32_t deliver(rx_run *shared, const rx_line_block *block, const rx_lines *automaton,
                        uint32_t base, uint32_t line, uint32_t count)
{
    rx_run run = *shared;
    const rx_line_verdict *verdicts = automaton->verdicts;
    const bool delivers_newlines = automaton->delivers_newlines;
    const uint8_t least_next_byte = automaton->least_next_byte;
    for (; line < count && block->verdicts[line] != RX_NO_VERDICT; line++) {
        if (least_next_byte && run.text[base + block->starts[line + 1]] < least_next_byte)
            break;
        rx_line_verdict verdict = verdicts[block->verdicts[line]];
        uint32_t leaves_newline = verdict.leaves_newline;
        run.rules[run.count] = verdict.rule;
        run.starts[run.count] = run.at;
        run.at = base + block->starts[line + 1];
        run.ends[run.count] = run.at - leaves_newline;
        run.count += verdict.delivers;
        if (delivers_newlines) {
            run.rules[run.count] = automaton->newline_rule;
            run.starts[run.count] = run.at - 1;
            run.ends[run.count] = run.at;
            run.count += leaves_newline;
        }
    }
    run.from = run.at;
    *shared = run;
    return line;
}

rx_judged_lines rx_lines_split(rx_line_block *block, const uint8_t *text, uint32_t size,
                               uint32_t readable)
{
    size = readable > STRIDE ? RX_MIN(size, readable - STRIDE) : 0;
    size = RX_MIN(size, RX_BLOCK);
    uint32_t count = block->level >= RX_CPU_AVX2 ? rx_split_lines_avx2(block->starts, text, size)
                                                 : rx_split_lines(block->starts, text, size);
    return (rx_judged_lines){count, block->starts, block->verdicts};
}

void rx_lines_judge(rx_line_block *block, const rx_verdict_dfa *dfa, const uint8_t *text,
                    const uint16_t *lines, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        block->queue[i] = (undecided){dfa->start, block->starts[lines[i]], lines[i]};
    judge(block, dfa, text, count);
}

void rx_lines_run(rx_run *run, rx_line_block *block, const rx_plan *plan)
{
    const uint32_t base = run->at;
    const uint8_t *text = run->text + base;
    uint32_t count = rx_lines_split(block, text, run->stop - base, run->limit - base).count;
    for (uint32_t i = 0; i < count; i++)
        block->queue[i] = (undecided){plan->lines.dfa.start, block->starts[i], (uint16_t)i};
    judge(block, &plan->lines.dfa, text, count);

    const uint32_t stop = run->stop;
    for (uint32_t line = 0; line < count && run->at >= base + block->starts[line]; line++) {
        if (run->from == base + block->starts[line] && run->from == run->at &&
            run->entry == rx_entry(0, plan->line_starts))
            line = deliver(run, block, &plan->lines, base, line, count);
        run->stop = base + block->starts[RX_MIN(line + 1, count)];
        rx_portable_code.kernels.direct(run, plan);
    }
    run->stop = stop;
}
