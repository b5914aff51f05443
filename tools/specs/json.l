/* The tokens of JSON, as RFC 8259 gives them */

INTEGER         -?(0|[1-9][0-9]*)
FRACTION        \.[0-9]+
EXPONENT        [eE][-+]?[0-9]+
ESCAPE          \\(["\\/bfnrt]|u[0-9A-Fa-f]{4})

%%
[ \t\r\n]+                          ;
\"([^"\\\x00-\x1f]|{ESCAPE})*\"     return STRING;
{INTEGER}{FRACTION}?{EXPONENT}?     return NUMBER;
true                                return TRUE;
false                               return FALSE;
null                                return NULL;
"{"                                 return '{';
"}"                                 return '}';
"["                                 return '[';
"]"                                 return ']';
":"                                 return ':';
","                                 return ',';
.                                   return unmatched;
