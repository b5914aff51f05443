/* What stands behind a relex_spec. */
#ifndef RX_PARSED_H
#define RX_PARSED_H

#include "regex/grammar.h"

#include <stdatomic.h>

struct relex_spec {
    atomic_size_t references;
    rx_arena arena;
    relex_options *options;
    rx_grammar grammar;
    uint64_t parse_ns;
};

relex_spec *rx_spec_retain(const relex_spec *spec);

/* Compiles all that needs no JIT, whatever the options say. Release the scanner even on a failure.
 */
relex_status rx_compile_tables(const relex_spec *spec, relex_scanner **scanner,
                               relex_diagnostics *diagnostics);

/* Reports why the JIT cannot run, and returns the status for that. */
relex_status rx_refuse_jit(const relex_spec *spec, const char *reason,
                           relex_diagnostics *diagnostics);

#endif
