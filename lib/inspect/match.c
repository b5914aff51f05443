#include "automata/lazy.h"
#include "automata/stages.h"
#include "backtrack/backtracker.h"
#include "parsed.h"

static uint32_t run(rx_lazy *lazy, const char *text, size_t size)
{
    uint32_t state = rx_lazy_start(lazy, rx_entry(0, true));
    for (size_t i = 0; i < size && state != RX_DEAD; i++)
        state = rx_lazy_step(lazy, state, (unsigned char)text[i]);
    return rx_lazy_accept(lazy, state);
}

static relex_status match_record(const rx_grammar *grammar, const uint8_t *text, size_t size,
                                 uint32_t *rule)
{
    rx_backtracker backtracker = {0};
    relex_status status = size > INT32_MAX ? RELEX_ERROR_LIMIT : RELEX_END;
    for (uint32_t i = 0; status == RELEX_END && i < grammar->spec.rule_count; i++) {
        status = rx_backtrack_once(&backtracker, grammar->patterns[i].bytecode,
                                   rx_subject_of(text, size), 0);
        *rule = status == RELEX_OK ? i + 1 : 0;
    }
    rx_backtracker_free(&backtracker);
    return status == RELEX_END ? RELEX_OK : status;
}

relex_status relex_spec_match(const relex_spec *spec, const char *text, size_t size, uint32_t *rule,
                              relex_diagnostics *diagnostics)
{
    if (!spec || !rule || (!text && size > 0))
        return RELEX_ERROR_USAGE;
    *rule = 0;
    if (spec->grammar.reads_records)
        return match_record(&spec->grammar, (const uint8_t *)(text ? text : ""), size, rule);
    rx_nfa *nfa = NULL;
    relex_status status = rx_nfa_build(&nfa, &spec->grammar, NULL, diagnostics);
    if (status != RELEX_OK)
        return status;
    rx_lazy *lazy = rx_lazy_new(nfa, (size_t)spec->options->value[RELEX_OPTION_LAZY_CACHE_BYTES]);
    if (lazy)
        *rule = run(lazy, text, size);
    else
        status = RELEX_ERROR_MEMORY;
    rx_lazy_free(lazy);
    rx_nfa_free(nfa);
    return status;
}
