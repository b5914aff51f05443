/* From the text of a lex spec to its grammar. perl/patterns.h does the same for the other dialects.
 */
#ifndef RX_REGEX_LEX_H
#define RX_REGEX_LEX_H

#include "regex/grammar.h"

/* Parses a spec as its file holds it. The grammar lives in the arena, and points to `options`. */
relex_status rx_grammar_parse(rx_grammar *grammar, rx_arena *arena, const char *name,
                              const char *bytes, size_t size, const relex_options *options,
                              relex_diagnostics *diagnostics);

/* The same for a lone pattern, which becomes the one rule, of kind MATCH. */
relex_status rx_grammar_parse_pattern(rx_grammar *grammar, rx_arena *arena, const char *pattern,
                                      size_t size, const relex_options *options,
                                      relex_diagnostics *diagnostics);

#endif
