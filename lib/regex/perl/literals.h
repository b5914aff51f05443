/* From syntax to the literals that every match needs. */
#ifndef RX_REGEX_PERL_LITERALS_H
#define RX_REGEX_PERL_LITERALS_H

#include "regex/literals.h"
#include "regex/perl/syntax.h"

/* It may find fewer than there are, but never one that a match can do without. */
rx_clauses rx_find_literals(rx_report *report, const rx_syntax *pattern);

#endif
