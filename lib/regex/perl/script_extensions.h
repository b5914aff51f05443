/* To Perl and PCRE2, \p{Katakana} also holds what that script shares with others, such as the mark
 * of a long vowel. */
#ifndef RX_REGEX_PERL_SCRIPT_EXTENSIONS_H
#define RX_REGEX_PERL_SCRIPT_EXTENSIONS_H

#include "regex/charset.h"

/* `key` is a name in lower case, without underscores. Nothing is added unless it is a script's. */
void rx_add_script_extensions(rx_charset *set, const char *key);

#endif
