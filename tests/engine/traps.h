/* Specs and inputs that take a careless scanner quadratic time. They are so long that it would
 * read some 10^12 bytes, so the timeout tells the two apart and no clock is read. */
#ifndef ENGINE_TRAPS_H
#define ENGINE_TRAPS_H

#include "checks.h"

enum { TRAP_COUNT = 12 };

void expect_linear(size_t trap_number, feeding way);

#endif
