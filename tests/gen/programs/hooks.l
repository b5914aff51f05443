/* The macros that a spec may define. YY_INPUT shows that no byte is asked for before it matters. */
%option noyywrap nodefault never-interactive interactive noinput nounput
%{
#include "show.h"
#include <setjmp.h>

#if !defined(FLEX_SCANNER) || YY_FLEX_MAJOR_VERSION != 2 || YY_FLEX_MINOR_VERSION < 6
#error the version macros are wrong
#endif

static FILE *script;
static jmp_buf failure;
static int uses[16];

#define YY_DECL static long next_token(long scale)
#define YY_INPUT(into, result, room) \
    { result = (int)fread(into, 1, 1, script); printf("read %d\n", result ? *(into) : -1); }
#define YY_USER_INIT { printf("init\n"); BEGIN(text); }
#define YY_USER_ACTION uses[yy_act]++;
#define YY_BREAK printf("break\n"); break;
#define YY_FATAL_ERROR(message) ((void)yy_fatal_error, longjmp(failure, 1))
#define ECHO SHOW("echo")
%}
%s text
%%
<text>[a-z]+    return scale * yyleng;
"=="|"="        |
";"             ECHO;
\n              return -1;
%%
int main(void)
{
    script = FILE_OF("ab==c=;\nd?never");
    if (!setjmp(failure))
        for (;;)
            printf("token %ld\n", next_token(10));
    for (int rule = 1; rule <= YY_NUM_RULES; rule++)
        printf("rule %d: %d\n", rule, uses[rule]);
    fclose(script);
    return yylex_destroy();
}
