%option noyywrap
%%
[a-z]+       return WORD;
[0-9]+       return NUMBER;
[ \t]+       ;
\r?\n        return NEWLINE;
.            return OTHER;
