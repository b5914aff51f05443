/* The trace, the main that an option gives, and input that is read a line at a time. */
%option main debug always-interactive caseless noinput nounput
%{
#include "show.h"
#define YY_USER_INIT yyin = FILE_OF("One two\n3 quiet four\nloud");
%}
%%
quiet   yy_flex_debug = 0;
loud    yyset_debug(1);
[a-z]+  SHOW("word");
\n      printf("read up to %ld\n", ftell(yyin));
%%
