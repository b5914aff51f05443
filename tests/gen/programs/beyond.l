/* Where flex is wrong or has a limit. The program checks itself, and prints what fails. */
%option noyywrap yylineno
%{
#include "show.h"
#ifdef __cplusplus
#define input yyinput
#endif
static long tokens, bytes;
static int first_size;
#define YY_USER_ACTION { if (tokens++ == 0) first_size = yyleng; bytes += yyleng; }
%}
%x BACK TAIL SPLIT HEADS PUSH LONG PEEK
%%
<BACK>a|b|[ab]*c            ;
<TAIL>a/a*b|b               ;
<SPLIT>(a|a*c)/a*b          ;
<HEADS>a+/a+b               ;
<HEADS>zx*/xy*              ;
<PUSH>"<"                   for (int i = 0; i < 300000; i++) unput('x');
<PUSH>"["                   { while (input() > 0) continue; bytes += strcmp(yytext, "["); }
<PUSH,LONG>x+               ;
<LONG>(?s:y.)               ;
<PEEK>"<"                   { while (input() > 0) continue; yyless(1); }
<PEEK>"("                   { input(); input(); yyless(2); bytes += strcmp(yytext, "(p"); }
<PEEK>(pq)+|q               ;
<*>.                        ;
%%
static int failures;

static void expect(const char *what, long got, long wanted)
{
    if (got != wanted)
        failures += printf("%s: %ld, not %ld\n", what, got, wanted) != 0;
}

static void scan(int condition, const char *before, const char *unit, int times, const char *after)
{
    FILE *file = FILE_OF("");
    fputs(before, file);
    while (times-- > 0)
        fputs(unit, file);
    fputs(after, file);
    rewind(file);
    tokens = bytes = 0;
    yyrestart(file);
    BEGIN(condition);
    yylex();
    fclose(file);
}

int main(void)
{
    /* Read again for each token, each of these would take some 10^11 steps. */
    scan(BACK, "", "ab", 250000, "");
    expect("backing up", tokens, 500000);
    scan(TAIL, "", "a", 500000, "b");
    expect("a long tail", tokens, 500001);
    scan(SPLIT, "", "a", 500000, "b");
    expect("a long tail after a head that varies", tokens, 500001);

    scan(HEADS, "aaab", "", 0, "");
    expect("the head of a+/a+b", first_size, 2);
    scan(HEADS, "zxxy", "", 0, "");
    expect("the head of zx*/xy*", first_size, 2);
    scan(PUSH, "<", "", 0, "x");
    expect("unput", bytes, 300002);
    scan(PUSH, "[", "text", 100000, "");
    expect("yytext after input", bytes, 1);
    scan(PEEK, "<", "pq", 600000, "");
    expect("yyless after input", tokens, 2);
    expect("the bytes that input had read", bytes, 1200001);
    scan(PEEK, "(pq", "", 0, "");
    expect("yyless over what input has read", bytes, 2);
    scan(LONG, "", "x", 1000000, "y\n");
    expect("a long token", first_size, 1000000);
    expect("a newline in (?s:.)", yylineno, 2);

    char memory[] = "<\0";
    yylex_destroy();
    yy_scan_buffer(memory, sizeof memory);
    BEGIN(PUSH);
    bytes = 0;
    yylex();
    expect("unput in the caller's memory", bytes, 300001);
    printf("done\n");
    return yylex_destroy() + failures;
}
