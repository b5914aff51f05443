/* REJECT and yymore with yytext as an array. */
%array
%option noyywrap
%{
#include "show.h"
#ifdef __cplusplus
#define input yyinput
#endif
%}
%%
she|he|hers     { SHOW("pronoun"); REJECT; }
[a-z]{2}        { SHOW("pair"); REJECT }
s/he            { SHOW("head"); REJECT; }
^x+             { SHOW("first"); if (yyleng > 2) REJECT; }
[0-9]+          { SHOW("digits"); yymore(); }
"%"             SHOW("percent");
"<"[A-Z]+">"    { yyless(2); SHOW("cut"); }
"="[A-Z]+       { unput('!'); unput('?'); SHOW("kept"); }
"@"             { printf("took %c\n", input()); SHOW("kept"); }
%%
int main(void)
{
    yyin = FILE_OF("ushers\nxxxxx xx 125% <ABC> =DE @Z\0she");
    FILE *file = yyin;
    yylex();
    fclose(file);
    return yylex_destroy();
}
