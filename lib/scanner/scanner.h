/* What stands behind a relex_scanner. Once compiled, only its count and its caches change. */
#ifndef RX_SCANNER_SCANNER_H
#define RX_SCANNER_SCANNER_H

#include "automata/lazy.h"
#include "automata/split.h"
#include "filter/filter.h"
#include "records/recognizer.h"
#include "scanner/hot.h"
#include "scanner/kinds.h"
#include "scanner/tier.h"
#include "support/pool.h"

struct relex_scanner {
    atomic_size_t references;
    relex_spec *spec;
    rx_arena arena;
    rx_kinds kinds;
    rx_tier *tier;
    const rx_plan *plan;          /* the tier's */
    rx_nfa *nfa;                  /* where the DFA is large, or was not built */
    rx_hot *hot;                  /* likewise, unless the lazy back end was asked for */
    rx_notice no_dfa;             /* why that was not built */
    rx_splitter **splitters;      /* [rule]; NULL unless it cuts by RX_CUT_SPLIT */
    rx_recognizer *recognizer;    /* if the grammar reads records */
    const rx_filter *filter;      /* likewise */
    rx_recognizer *record_starts; /* if they may have several lines */
    rx_measures measures;
    _Atomic uint64_t expected_bytes; /* all that callers have said are coming */
    _Atomic uint64_t engine_bytes[RX_ENGINE_COUNT];
    rx_pool workspaces; /* that idle streams have given back */
};

/* An empty scanner, for the pipeline to fill. NULL when memory runs out. */
relex_scanner *rx_scanner_new(const relex_spec *spec);

static inline const struct rx_bytecode *rx_scanner_bytecode(const relex_scanner *scanner,
                                                            uint32_t rule)
{
    return scanner->spec->grammar.patterns[rule - 1].bytecode;
}

/* The lazy back end asks for the way that is sure to be linear, with no first try at a faster. */
static inline bool rx_scanner_always_memoizes(const relex_scanner *scanner)
{
    const int64_t *options = scanner->spec->options->value;
    return options[RELEX_OPTION_BACKEND] == RELEX_BACKEND_LAZY &&
           options[RELEX_OPTION_BACKTRACKER] == RELEX_USE_ALWAYS;
}

/* Adds one thread's counts to the scanner's, and sets them to zero. */
void rx_scanner_take_counts(const relex_scanner *scanner, rx_engine_bytes *counts);

#endif
