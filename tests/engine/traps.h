/* Specs and inputs that take a careless scanner quadratic time. They are so long that it would
 * read some 10^12 bytes, so the timeout tells the two apart and no clock is read. */
#ifndef ENGINE_TRAPS_H
#define ENGINE_TRAPS_H

#include "checks.h"

#include <criterion/parameterized.h>

/* For a parameterized test: the number of each trap. */
struct criterion_test_params trap_numbers(void);

void expect_linear(size_t trap_number, feeding way);

#endif
