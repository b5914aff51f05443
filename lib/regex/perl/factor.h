/* Turns a long choice of words into a trie: `cat|dog|cow` becomes `c(?:at|ow)|dog`.
 *
 * Otherwise every engine would try each of thousands of words at each start. Alternatives that
 * begin with different characters exclude each other, so their order does not matter; the order of
 * all others is kept. */
#ifndef RX_REGEX_PERL_FACTOR_H
#define RX_REGEX_PERL_FACTOR_H

#include "regex/perl/parser.h"

/* Changes the tree that the parser made last. False when memory runs out. */
bool rx_factor_choices(rx_perl_parser *parser, rx_syntax *pattern);

#endif
