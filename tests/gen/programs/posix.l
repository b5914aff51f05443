/* POSIX lex with yytext as a pointer, and line numbers through all that moves the cursor. */
%option yylineno
%{
#include "show.h"
#ifdef __cplusplus
#define input yyinput
#endif
static int files;
%}
%s LOUD
%x QUOTE
%%
    int calls = 0;
    printf("enter\n");
^#.*                SHOW("directive");
end$                SHOW("last");
[0-9]+/".."         SHOW("from");
[0-9]+("."[0-9]*)?  |
0x[0-9a-f]+         { SHOW("number"); return ++calls; }
f/" "*"("           SHOW("call");
%{
#define SWITCH_TO(condition) BEGIN condition
%}
loud                SWITCH_TO(LOUD);
<LOUD>[a-z]+!       { SHOW("shout"); BEGIN 0; }
\"                  { BEGIN(QUOTE); yymore(); }
<QUOTE>[^"\\]+|\\.  yymore();
<QUOTE>\"           { SHOW("string"); BEGIN INITIAL; }
less\n+[a-z]+       { yyless(5); SHOW("less"); printf("line %d\n", yylineno); }
"/*"                {
                        int last = 0, byte;
                        while ((byte = input()) > 0 && (last != '*' || byte != '/'))
                            last = byte;
                        printf("comment to line %d, ended by %d\n", yylineno, byte);
                    }
swap[a-z]{2}        {
                        char first = yytext[4], second = yytext[5];
                        unput('\n');
                        unput(first);
                        unput(second);
                    }
a\0+b|\377\200      SHOW("binary");
abcdefgh|abc        ECHO;
[a-z]               { if (*yytext == 'q') break; SHOW("letter"); }
\n                  printf("line %d in %d\n", yylineno, YY_START);
%%
int yywrap(void)
{
    fclose(yyin);
    if (++files == 1)
        yyin = FILE_OF("#second file\n12 /* runs over the end");
    else if (files == 2)
        yyin = FILE_OF("of a file */ abcdefg");
    return files > 2;
}

int main(void)
{
    yyin = FILE_OF("#one\n #two end\nend 1..2 3.5 0x1f 0x f  (f q\n"
                   "hey! loud you! me! \"a \\\" b\nc\" less\n\n\nrest\n"
                   "/* one\ntwo **/ swapxy a\0\0b a\0c \0\377\200\377 abcdefgh abcdefg\n12");
    while (yylex())
        continue;
    return yylex_destroy();
}
