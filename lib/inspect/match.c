#include "automata/lazy.h"
#include "automata/stages.h"
#include "parsed.h"

static uint32_t run(rx_lazy *lazy, const char *text, size_t size)
{
    uint32_t state = rx_lazy_start(lazy, rx_entry(0, true));
    for (size_t i = 0; i < size && state != RX_DEAD; i++)
        state = rx_lazy_step(lazy, state, (unsigned char)text[i]);
    return rx_lazy_accept(lazy, state);
}

relex_status relex_spec_match(const relex_spec *spec, const char *text, size_t size, uint32_t *rule,
                              relex_diagnostics *diagnostics)
{
    if (!spec || !rule || (!text && size > 0))
        return RELEX_ERROR_USAGE;
    *rule = 0;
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
