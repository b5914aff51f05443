/* From a tree to a program. */
#ifndef RX_PROGRAM_COMPILE_H
#define RX_PROGRAM_COMPILE_H

#include "program/program.h"

/* Takes what the program needs from `*room`, or returns RELEX_ERROR_LIMIT. Free the program
 * whatever the result. */
relex_status rx_program_build(rx_program *program, const rx_node *tree, uint32_t capture_count,
                              bool within_line, size_t *room);
void rx_program_free(rx_program *program);

#endif
