/* Every construct of the language, once. */
%top{
#define TOP "}"
}
%{
#include <stdio.h>
%}
    static int depth;
#line 9 "everything.l"
%option unicode noyywrap prefix = "all" stack
%array
%e 2000
%include <patterns>
%s LOOSE
%x TEXT NOTE
DIGIT   [[:digit:]]
START   ^#
END     ;$
AMOUNT  (?<whole:int>{DIGIT}+)(\.{DIGIT}{1,6})?
%%
%{
    int seen = 0;
%}
{START}[a-z]{-}[aeiou]{END}     return DIRECTIVE;
{AMOUNT}/[^]0-9]                |
(?<host>{IPV4})                 { return (NUMBER); }
    /* A comment between rules. */
(?ix: select /* words */
      \ (?# one blank) "all" )  BEGIN LOOSE; ECHO;
"é€😀"\p{Lu}\u{1F600}\x41\101   { // it's {
    if (seen++) return '}';
}
<TEXT,
 NOTE>{
    <LOOSE>\"                   yy_pop_state();
    <<EOF>>                     return UNCLOSED;
}
<*>(?!)|(?s:.)                  %{ yyless(1); %}
%%
int main(void) { return depth; }
