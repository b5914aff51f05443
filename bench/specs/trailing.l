/* Tokens told apart by what follows them. Each has a head or a tail of fixed length. */
%option noyywrap 8bit

NAME    [A-Za-z_][A-Za-z0-9_]*

%%
DO/[A-Z0-9]*=[A-Z0-9]*,     return DO;
if/[ \t]*"("                return IF;
{NAME}/"("                  return CALL;
{NAME}/=[^=]                return TARGET;
{NAME}/:[ \n]               return LABEL;
{NAME}                      return NAME;
[0-9]+/".."                 return RANGE_START;
[0-9]+"."[0-9]*             return REAL;
[0-9]+                      return INTEGER;
".."|"=="                   return OPERATOR;
";"$                        return END;
[ \t\n]+                    ;
.                           return PUNCT;
