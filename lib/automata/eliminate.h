/* From a DFA back to patterns, by state elimination. */
#ifndef RX_AUTOMATA_ELIMINATE_H
#define RX_AUTOMATA_ELIMINATE_H

#include "automata/dfa.h"
#include "regex/grammar.h"

/* The strings that lead from an entry to a state in which a rule wins. */
typedef struct rx_language {
    uint32_t entry, rule;
    const char *pattern;
} rx_language;

typedef struct rx_languages {
    RX_ARRAY(rx_language) list;
    rx_arena arena;
} rx_languages;

/* Lists the languages that are not empty, by entry and then by rule. An entry at the start of a
 * line is left out if it is no different from its condition's other one. Each pattern keeps within
 * the limits of the parser, and all together within RELEX_OPTION_MAX_REGEX_BYTES.
 * The DFA must be minimal. The caller frees the result, come what may. */
relex_status rx_dfa_languages(rx_languages *languages, const rx_dfa *dfa, const rx_grammar *grammar,
                              relex_diagnostics *diagnostics);
void rx_languages_free(rx_languages *languages);

#endif
