/* The line kernel: for records, and for specs whose tokens are whole lines (plan/lines.h). */
#ifndef RX_KERNELS_LINES_H
#define RX_KERNELS_LINES_H

#include "kernels/split.h"
#include "plan/kernel.h"
#include "support/simd/cpu.h"

typedef struct rx_line_block rx_line_block;

/* Working memory, to be given to free(). NULL when memory runs out. */
rx_line_block *rx_line_block_new(rx_cpu_level level);

/* Line i, with its newline, goes from starts[i] up to starts[i + 1]. */
typedef struct rx_judged_lines {
    uint32_t count;
    const uint16_t *starts;
    const uint32_t *verdicts;
} rx_judged_lines;

/* Finds whole lines from the start of the text, which may be none, within `size` bytes and at most
 * RX_BLOCK. Judging them will read no more than `readable`. The result lies in the block. */
rx_judged_lines rx_lines_split(rx_line_block *block, const uint8_t *text, uint32_t size,
                               uint32_t readable);

/* Gives some of those lines their verdicts. */
void rx_lines_judge(rx_line_block *block, const rx_verdict_dfa *dfa, const uint8_t *text,
                    const uint16_t *lines, uint32_t count);

/* Scans whole lines from run->at, which may be none, and at most RX_BLOCK bytes of them. */
void rx_lines_run(rx_run *run, rx_line_block *block, const rx_plan *plan);

#endif
