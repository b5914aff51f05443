/* Finds every tag that the match of a lex rule passes, where the other engines keep the last. */
#ifndef RX_PROGRAM_HISTORY_H
#define RX_PROGRAM_HISTORY_H

#include "backtrack/backtracker.h"
#include "program/program.h"

/* Matches the whole text by a program without looks or atomic groups, and leaves the match in the
 * backtracker. Returns RELEX_OK, RELEX_END if there is none, or RELEX_ERROR_MEMORY. */
relex_status rx_find_history(rx_backtracker *result, const rx_program *program, rx_subject text);

#endif
