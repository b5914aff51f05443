/* A record is a line and the indented lines after it, so only the next line can end it. */
%option noyywrap
%%
[^ \n].*(\n" ".*)*    return RECORD;
\n                    ;
