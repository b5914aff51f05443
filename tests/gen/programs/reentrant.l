/* Two reentrant scanners at once, as a pure Bison parser calls them, on a custom allocator. */
%top{
typedef struct tally { int blocks, words; } tally;
typedef union { long number; } YYSTYPE;
typedef struct { int line, column; } YYLTYPE;
}
%option reentrant bison-bridge bison-locations prefix="pair_" extra-type="tally *"
%option yylineno stack noyy_top_state noyyalloc noyyrealloc noyyfree noinput
%{
#include "show.h"
#define YY_USER_ACTION yylloc->line = yylineno; yylloc->column = yycolumn; yycolumn += yyleng;
static void keep_one(yyscan_t scanner);
%}
%x SKIP
%%
[0-9]+          { yylval->number = atol(yytext); return 1; }
[a-z]+          { yyextra->words++; return 2; }
[A-Z]+          { keep_one(yyscanner); return 3; }
"+"             unput('7');
"~"             yymore();
<*>"{"          yy_push_state(SKIP, yyscanner);
<SKIP>"}"       yy_pop_state(yyscanner);
<*>\n           yycolumn = 0;
<*>.            ;
%%
static void keep_one(yyscan_t yyscanner)
{
    struct yyguts_t *yyg = (struct yyguts_t *)yyscanner;
    yyless(1);
}

int pair_wrap(yyscan_t scanner)
{
    printf("wrap after %d words\n", pair_get_extra(scanner)->words);
    return 1;
}

void *pair_alloc(yy_size_t size, yyscan_t scanner)
{
    pair_get_extra(scanner)->blocks++;
    return malloc(size);
}

void *pair_realloc(void *block, yy_size_t size, yyscan_t scanner)
{
    return block ? realloc(block, size) : pair_alloc(size, scanner);
}

void pair_free(void *block, yyscan_t scanner)
{
    pair_get_extra(scanner)->blocks -= block != NULL;
    free(block);
}

static int step(yyscan_t scanner)
{
    YYSTYPE value = {0};
    YYLTYPE place = {0, 0};
    int token = pair_lex(&value, &place, scanner);
    if (token) {
        show("token", pair_get_text(scanner), (int)pair_get_leng(scanner));
        printf("%d = %ld at %d:%d, now line %d, %d\n", token, value.number, place.line,
               place.column, pair_get_lineno(scanner), pair_get_lval(scanner) == &value);
    }
    return token;
}

int main(void)
{
    tally tallies[2] = {{0, 0}, {0, 0}};
    yyscan_t one, two;
    FILE *file = FILE_OF("12 ab\n{ {{{{{{{{{{{{{{{{{{{{{{{{{{{{{{x}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}\n}+5 ~cd");
    if (pair_lex_init_extra(&tallies[0], &one) || pair_lex_init_extra(&tallies[1], &two))
        return 3;
    pair_set_in(file, one);
    pair__scan_string("XYZ\n\nword 99 a b", two);
    pair_set_lineno(40, two);
    pair_set_column(5, two);
    for (int first = 1, second = 1; first || second;) {
        first = first && step(one);
        second = second && step(two);
    }
    printf("%d %d\n", pair_get_in(one) == file, pair_get_out(one) == stdout);
    pair_lex_destroy(one);
    pair_lex_destroy(two);
    printf("%d and %d blocks left, %d\n", tallies[0].blocks, tallies[1].blocks, pair_lex_init(NULL));
    return fclose(file);
}
