/* From a pattern that is searched for to one that matches a whole record. */
#ifndef RX_REGEX_PERL_RECORD_H
#define RX_REGEX_PERL_RECORD_H

#include "regex/perl/parser.h"

/* Both take the tree that the parser made last, and may change it. NULL gives NULL. */

/* Matches each record in which the pattern is found, with the captures of its leftmost match. */
rx_syntax *rx_match_record(rx_perl_parser *parser, rx_syntax *pattern);

/* Matches each line that starts with the pattern. */
rx_syntax *rx_match_first_line(rx_perl_parser *parser, rx_syntax *pattern);

#endif
