/* What a fuzz target is, to libFuzzer and to the program that replays its corpus. */
#ifndef FUZZ_TARGET_H
#define FUZZ_TARGET_H

#include "relex/relex.h"

/* Aborts when a promise is broken. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Options under which no spec takes long. The caller frees them. */
relex_options *tight_limits(void);

/* Aborts unless a failure comes with an error, and every diagnostic is safe to print. Then clears
 * the list. */
void check_outcome(relex_status status, relex_diagnostics *diagnostics);

#endif
