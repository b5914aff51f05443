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

/* Writes RELEX_STAGE_IR or RELEX_STAGE_ASM, which takes the whole pipeline and the JIT module. */
relex_status rx_show_native(const relex_spec *spec, relex_stage stage, rx_text *out,
                            relex_diagnostics *diagnostics);

#endif
