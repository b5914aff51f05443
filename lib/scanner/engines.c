/* Counts the bytes that each engine has taken. */
#include "scanner/scanner.h"

static const char *const names[RX_ENGINE_COUNT] = {
    [RELEX_ENGINE_EXACT] = "exact scanner",
    [RELEX_ENGINE_DIRECT] = "direct kernel",
    [RELEX_ENGINE_NATIVE_DIRECT] = "native direct kernel",
    [RELEX_ENGINE_LANES] = "lanes",
    [RELEX_ENGINE_NATIVE_LANES] = "native lanes",
    [RELEX_ENGINE_LINES] = "line kernel",
    [RELEX_ENGINE_RECOGNIZER] = "recognizer",
    [RELEX_ENGINE_TRACES] = "traces",
    [RELEX_ENGINE_NATIVE_TRACES] = "native traces",
    [RELEX_ENGINE_ABREAST] = "tagged DFA, abreast",
    [RELEX_ENGINE_TAGGED_DFA] = "tagged DFA",
    [RELEX_ENGINE_SIMULATION] = "simulation",
    [RELEX_ENGINE_FILTER] = "literal filter",
    [RELEX_ENGINE_BACKTRACKER] = "backtracker",
    [RELEX_ENGINE_NATIVE_TAGGED_DFA] = "native tagged DFA",
};

const char *relex_engine_name(relex_engine engine)
{
    return (unsigned)engine < RX_ENGINE_COUNT ? names[engine] : NULL;
}

uint64_t relex_scanner_engine_bytes(const relex_scanner *scanner, relex_engine engine)
{
    return (unsigned)engine < RX_ENGINE_COUNT ? scanner->engine_bytes[engine] : 0;
}

void rx_scanner_take_counts(const relex_scanner *scanner, rx_engine_bytes *counts)
{
    _Atomic uint64_t *totals = ((relex_scanner *)scanner)->engine_bytes;
    for (size_t engine = 0; engine < RX_ENGINE_COUNT; engine++)
        if (counts->of[engine] > 0)
            atomic_fetch_add_explicit(&totals[engine], counts->of[engine], memory_order_relaxed);
    *counts = (rx_engine_bytes){0};
}
