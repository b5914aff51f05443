%%
[a-z]+      { words++; }
[0-9]+      { value = atoi(yytext); return INT; }
[ \n]       ;
