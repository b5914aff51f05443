/* The line kernel: for specs whose tokens are whole lines (plan/lines.h). */
#ifndef RX_KERNELS_LINES_H
#define RX_KERNELS_LINES_H

#include "plan/kernel.h"

typedef struct rx_line_block rx_line_block;

/* Working memory, to be given to free(). NULL when memory runs out. */
rx_line_block *rx_line_block_new(void);

/* Scans whole lines from run->at, which may be none, and at most RX_BLOCK bytes of them. */
void rx_lines_run(rx_run *run, rx_line_block *block, const rx_plan *plan);

#endif
