/* Which look-behinds lie ahead of each instruction.
 *
 * A matcher must follow a look-behind's body through the text before it knows whether it will be
 * asked. Doing so only where a question is near keeps the states of other loops from multiplying.
 */
#ifndef RX_PROGRAM_BEHIND_REACH_H
#define RX_PROGRAM_BEHIND_REACH_H

#include "program/program.h"

/* Fills in program->reaches. False when memory runs out. */
bool rx_find_behind_reach(rx_program *program);

#endif
