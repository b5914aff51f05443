/* The tokens of a tiny language. The actions only return, so this one spec serves both `relex gen`
 * and the library. */
%option noyywrap prefix="tiny"
%{
#include "tiny.tab.h"
%}
%%
if                      return IF;
else                    return ELSE;
print                   return PRINT;
[A-Za-z_][A-Za-z0-9_]*  return NAME;
[0-9]+                  return INTEGER;
"="                     return ASSIGN;
"+"                     return PLUS;
"-"                     return MINUS;
"("                     return OPEN;
")"                     return CLOSE;
";"                     return SEMICOLON;
[ \t\r\n]+|"#".*        ;
.                       return YYUNDEF;
