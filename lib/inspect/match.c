#include "automata/lazy.h"
#include "automata/stages.h"
#include "parsed.h"
#include "program/programs.h"
#include "program/simulation.h"

static uint32_t run(rx_lazy *lazy, const char *text, size_t size)
{
    uint32_t state = rx_lazy_start(lazy, rx_entry(0, true));
    for (size_t i = 0; i < size && state != RX_DEAD; i++)
        state = rx_lazy_step(lazy, state, (unsigned char)text[i]);
    return rx_lazy_accept(lazy, state);
}

static relex_status match_record(const rx_grammar *grammar, const uint8_t *text, size_t size,
                                 uint32_t *rule, relex_diagnostics *diagnostics)
{
    rx_programs programs;
    rx_simulation simulation = {0};
    relex_status status = rx_programs_build(&programs, grammar, diagnostics);
    for (uint32_t i = 1; status == RELEX_OK && *rule == 0 && i < programs.count; i++) {
        const uint32_t *tags;
        status = rx_simulate(&simulation, &programs.of_rule[i], 0, text, size, &tags);
        *rule = tags ? i : 0;
    }
    rx_simulation_free(&simulation);
    rx_programs_free(&programs);
    return status;
}

relex_status relex_spec_match(const relex_spec *spec, const char *text, size_t size, uint32_t *rule,
                              relex_diagnostics *diagnostics)
{
    if (!spec || !rule || (!text && size > 0))
        return RELEX_ERROR_USAGE;
    *rule = 0;
    if (spec->grammar.reads_records)
        return match_record(&spec->grammar, (const uint8_t *)text, size, rule, diagnostics);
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
