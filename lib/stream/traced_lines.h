/* Scans a block of lines by the traces of a lex spec, which find tokens and their captures at once.
 * The direct kernel takes the lines that fail them. */
#ifndef RX_STREAM_TRACED_LINES_H
#define RX_STREAM_TRACED_LINES_H

#include "stream/workspace.h"

/* Whether the scanner has such traces, and the run stands where one can start. */
bool rx_can_trace_lines(rx_workspace *workspace, const relex_scanner *scanner, const rx_run *run);

/* As a kernel, it takes the run as far as it can, which may be nowhere. The run's columns must be
 * the batch's. False when memory runs out. */
bool rx_trace_lines(rx_workspace *workspace, relex_batch *batch, rx_run *run,
                    const rx_kernels *kernels, rx_engine_bytes *counts, uint32_t *traced_bytes);

#endif
