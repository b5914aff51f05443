/* General tokens of any log: timestamps, addresses, paths, numbers, levels, words
 *
 * No token spans lines, and every byte but white space is in one. */
%include <patterns>

/* `relex redact` finds these inside other tokens too. */
%option anywhere="IPV4,IPV6,MAC,EMAIL,UUID"

/* A word goes on over . / and :: only before a letter, so it cannot swallow an address. */
LETTER          [A-Za-z_\x80-\xff]
PART            {LETTER}({LETTER}|[0-9])*
NAME            "::"?{PART}(([./]|"::"){PART})*

/* A sign is punctuation, since a hyphen before a digit is more often a dash. */
DECIMAL         [0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?
DOTTED          [0-9]+(\.[0-9]+){2,}

%%
[ \t\r\n]+                  ;
"::"                        return PUNCT;

{TIMESTAMP}|{DATE}|{TIME}   return TIMESTAMP;
{IPV4}                      return IPV4;
{MAC}                       return MAC;
{IPV6}                      return IPV6;
{UUID}                      return UUID;
{EMAIL}                     return EMAIL;
{URL}                       return URL;
{PATH}                      return PATH;
{DECIMAL}|0[xX]{HEX}+       return NUMBER;
(?i:{LEVEL})                return LEVEL;
{QUOTED}                    return STRING;
{NAME}|{DOTTED}             return WORD;
.                           return PUNCT;
