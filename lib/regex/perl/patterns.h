/* Grok and Perl patterns as the caller gave them, and the way from there to a grammar:
 *
 *   text --pattern.c--> syntax --record.c--> syntax of a whole record --lower.c--> tree
 *                          |---assemble.c--> code for the backtracker
 *                          `---literals.c--> the literals that a match needs */
#ifndef RX_REGEX_PERL_PATTERNS_H
#define RX_REGEX_PERL_PATTERNS_H

#include "regex/grammar.h"

typedef struct rx_given_text {
    const char *name; /* of its file; NULL for a lone pattern */
    const char *bytes;
    size_t size;
    relex_dialect dialect;
    const char *kind; /* that the caller gave a lone pattern, or NULL */
} rx_given_text;

typedef RX_ARRAY(rx_given_text) rx_given_texts;

struct relex_patterns {
    rx_arena arena;
    rx_given_texts patterns, definitions;
    rx_given_text record_start; /* without bytes if there is none */
};

/* The grammar lives in the arena, and points to `options`. */
relex_status rx_grammar_parse_patterns(rx_grammar *grammar, rx_arena *arena,
                                       const relex_patterns *given, const relex_options *options,
                                       relex_diagnostics *diagnostics);

#endif
