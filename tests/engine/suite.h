/* What a Criterion suite of the engine includes. */
#ifndef ENGINE_SUITE_H
#define ENGINE_SUITE_H

#include "checks.h"

#include <criterion/criterion.h>

/* Seconds. It is there to end a test that hangs or goes quadratic, not to measure one. */
#define GENEROUS_TIMEOUT 240

#endif
