/* From an explorer's states to a tagged DFA that is ready to run. */
#ifndef RX_CAPTURES_SNAPSHOT_H
#define RX_CAPTURES_SNAPSHOT_H

#include "captures/tagged.h"

/* A tagged DFA numbers its lists of moves in 16 bits, and likewise its states with their moves. */
enum { RX_MOST_TAGGED_NUMBER = UINT16_MAX - 1, RX_MOST_TAGGED_STATES = RX_MOST_TAGGED_NUMBER / 2 };

/* Of the states that the explorer has, for runs that start in this mode. RELEX_ERROR_LIMIT if they
 * are too many. */
relex_status rx_snapshot_visited(rx_tagged **tagged, rx_explorer *explorer, rx_workbench *bench,
                                 rx_run_mode mode);

/* Of all the states that there can be. RELEX_ERROR_LIMIT if making them takes more than so much
 * work, as the stepper counts it. */
relex_status rx_snapshot_whole(rx_tagged **tagged, const rx_program *program, rx_workbench *bench,
                               rx_run_mode mode, uint64_t most_work);

#endif
