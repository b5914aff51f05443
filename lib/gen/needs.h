/* What a spec asks of the generated scanner, through its options and through its code. */
#ifndef RX_GEN_NEEDS_H
#define RX_GEN_NEEDS_H

#include "regex/grammar.h"

typedef struct rx_needs {
    const char *prefix;
    bool reentrant, bridge, locations;
    bool array, lineno, stack, more, reject, bol;
    bool always_interactive, isatty, read, stdinit;
    bool yywrap, main, debug, line;
    bool split;  /* some rule's head and trailing context both vary in length */
    bool direct; /* left for the caller to set, since it depends on the automaton */
} rx_needs;

/* Refuses, by name, what generated C cannot honour. */
relex_status rx_needs_read(rx_needs *needs, const rx_grammar *grammar,
                           relex_diagnostics *diagnostics);

/* Answers the skeleton's YY_HAS(name). A name that is no member above is that of a function or
 * header, which the scanner has unless the spec says "%option noNAME". */
bool rx_needs_has(const rx_needs *needs, const rx_spec *spec, const char *name);

static inline bool rx_has_fixed_length(const rx_node *node)
{
    return node->shortest == node->longest;
}

static inline bool rx_needs_split(const rx_pattern *pattern)
{
    return pattern->tail && !rx_has_fixed_length(pattern->head) &&
           !rx_has_fixed_length(pattern->tail);
}

#endif
