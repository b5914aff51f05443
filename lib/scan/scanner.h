/* What stands behind a relex_scanner. Once compiled, only its count and its tier change. */
#ifndef RX_SCAN_SCANNER_H
#define RX_SCAN_SCANNER_H

#include "automata/lazy.h"
#include "automata/split.h"
#include "parsed.h"
#include "scan/kinds.h"
#include "scan/tier.h"

struct relex_scanner {
    atomic_size_t references;
    relex_spec *spec;
    rx_arena arena;
    rx_kinds kinds;
    rx_plan plan;
    rx_nfa *nfa;             /* only on the lazy back end */
    rx_splitter **splitters; /* [rule]; NULL unless it cuts by RX_CUT_SPLIT */
    rx_measures measures;
    rx_tier tier;
};

/* An empty scanner, for the pipeline to fill. NULL when memory runs out. */
relex_scanner *rx_scanner_new(const relex_spec *spec);

static inline bool rx_scanner_has_lanes(const relex_scanner *scanner)
{
    return scanner->tier.lanes == RX_LANES_SETTLED && scanner->plan.fused.state_count > 0;
}

static inline bool rx_scanner_has_lines(const relex_scanner *scanner)
{
    return scanner->tier.lanes == RX_LANES_SETTLED && scanner->plan.lines.state_count > 0;
}

#endif
