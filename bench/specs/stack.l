/* A template language: strings hold code, code holds strings, and comments nest. */
%option noyywrap 8bit stack
%x STRING COMMENT

%%
[A-Za-z_][A-Za-z0-9_]*      return NAME;
[0-9]+                      return NUMBER;
\"                          { yy_push_state(STRING); return QUOTE; }
"{"                         { yy_push_state(INITIAL); return OPEN; }
"}"                         { yy_pop_state(); return CLOSE; }
"(*"                        yy_push_state(COMMENT);
[ \t\r\n]+                  ;
.                           return PUNCT;

<STRING>[^"\\$]+            return TEXT;
<STRING>\\(.|\n)            return ESCAPE;
<STRING>"${"                { yy_push_state(INITIAL); return OPEN; }
<STRING>"$"                 return TEXT;
<STRING>\"                  { yy_pop_state(); return QUOTE; }

<COMMENT>"(*"               yy_push_state(COMMENT);
<COMMENT>"*)"               yy_pop_state();
<COMMENT>[^(*]+|[(*]        ;
