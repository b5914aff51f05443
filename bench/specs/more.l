/* Comments gathered a byte at a time, as many specs for lex do it. */
%option noyywrap 8bit
%x COMMENT

%%
"/*"                        { BEGIN(COMMENT); yymore(); }
[A-Za-z_][A-Za-z0-9_]*      return NAME;
[0-9]+                      return NUMBER;
[ \t\r\n]+                  ;
.                           return PUNCT;

<COMMENT>"*/"               { BEGIN(INITIAL); return NOTE; }
<COMMENT>.|\n               yymore();
