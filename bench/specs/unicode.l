/* Words, numbers and signs in any script. */
%option noyywrap unicode

%%
\p{L}[\p{L}\p{M}]*      return WORD;
\p{Nd}+                 return NUMBER;
\p{P}                   return PUNCT;
[ \t\r\n]+              ;
.                       return SYMBOL;
