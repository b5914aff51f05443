/* Copies its input without the upper-case letters. The default rule echoes the rest, and main and
 * yywrap come from the lex library. */
%%
[A-Z]+  ;
