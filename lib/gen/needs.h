/* What a spec asks of the generated scanner, through its options and through its code. */
#ifndef RX_GEN_NEEDS_H
#define RX_GEN_NEEDS_H

#include "regex/grammar.h"

typedef struct rx_needs {
    const char *prefix;
    bool reentrant, bridge, locations;
    bool array, lineno, stack, more, reject, bol;
    bool always_interactive, isatty, read, stdinit;
    bool yywrap, yybegin, main, debug, line;
    bool rereads;           /* an action may come back to what input() has read */
    bool conditional_rules; /* an #if may leave out some actions */
    bool split;             /* some rule's head and trailing context both vary in length */

    /* These depend on the automaton, and are left for the caller to set. */
    bool direct;
    bool partial; /* some moves have no code, and hand their search to the tables */
} rx_needs;

/* Refuses, by name, what generated C cannot honour. */
relex_status rx_needs_read(rx_needs *needs, const rx_grammar *grammar,
                           relex_diagnostics *diagnostics);

/* Answers the skeleton's YY_HAS(name). A name that is no member above is that of a function or
 * header, which the scanner has unless the spec says "%option noNAME". */
bool rx_needs_has(const rx_needs *needs, const rx_spec *spec, const char *name);

/* Whether a token of this rule can hold a newline, so that yylineno must look for one. */
bool rx_may_hold_newline(const rx_grammar *grammar, uint32_t rule);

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
