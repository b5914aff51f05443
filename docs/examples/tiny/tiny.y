/* A tiny language, run as it is parsed: assignments, if, sums, names and integers.
 * Numbers are unsigned and wrap around. A name starts as 0. */
%require "3.6"
%define parse.error detailed
%expect 1 /* an else belongs to the nearest if */

%code {
#include "scanner.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct variable {
    struct variable *older;
    unsigned long value;
    char name[];
} *variables;

static int untaken; /* how many enclosing branches are not taken */

static int yylex(void);
static void yyerror(const char *message);
}

%union {
    unsigned long number;
    unsigned long *variable;
}
%token IF ELSE PRINT ASSIGN PLUS MINUS OPEN CLOSE SEMICOLON
%token <variable> NAME
%token <number> INTEGER
%type <number> test sum term

%%
program: %empty | program statement;

statement:
  NAME ASSIGN sum SEMICOLON  { if (!untaken) *$1 = $3; }
| PRINT sum SEMICOLON        { if (!untaken) printf("%lu\n", $2); }
| test statement             { untaken -= !$1; }
| test statement ELSE        { untaken += $1 ? 1 : -1; }
  statement                  { untaken -= $1 != 0; }
;

test: IF OPEN sum CLOSE      { $$ = $3; untaken += !$3; };

sum:
  term
| sum PLUS term              { $$ = $1 + $3; }
| sum MINUS term             { $$ = $1 - $3; }
;

term:
  INTEGER
| NAME                       { $$ = *$1; }
| OPEN sum CLOSE             { $$ = $2; }
;
%%

static unsigned long *find_variable(const char *name, size_t size)
{
    for (struct variable *known = variables; known; known = known->older)
        if (strlen(known->name) == size && memcmp(known->name, name, size) == 0)
            return &known->value;
    struct variable *added = calloc(1, sizeof *added + size + 1);
    if (!added) {
        yyerror("out of memory");
        return NULL;
    }
    memcpy(added->name, name, size);
    added->older = variables;
    variables = added;
    return &added->value;
}

static int yylex(void)
{
    const char *text = NULL;
    size_t size = 0;
    int token = scanner_next(&text, &size);
    if (token == NAME && !(yylval.variable = find_variable(text, size)))
        return YYerror;
    if (token == INTEGER) {
        yylval.number = 0;
        for (size_t i = 0; i < size; i++)
            yylval.number = 10 * yylval.number + (unsigned long)(text[i] - '0');
    }
    return token;
}

static void yyerror(const char *message)
{
    fprintf(stderr, "%s\n", message);
}

int main(int argc, char **argv)
{
    int status = scanner_open(argc, argv) ? yyparse() : 2;
    scanner_close();
    while (variables) {
        struct variable *gone = variables;
        variables = gone->older;
        free(gone);
    }
    return status;
}
