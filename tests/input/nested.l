/* Blanks, strings and two kinds of bracket, all of which may span lines. */
%option noyywrap stack
%x COMMENT
%%
[a-z]+            return WORD;
[ \n]+            ;
\"[^"]*\"         return STRING;
"("               yy_push_state(INITIAL);
")"               yy_pop_state();
"<"               BEGIN(COMMENT);
<COMMENT>">"      BEGIN(INITIAL);
<COMMENT>.|\n     ;
