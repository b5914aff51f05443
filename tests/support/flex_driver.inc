/* The program around a scanner from flex: it scans standard input from the condition given as its
 * argument, and writes a test_span for each match. */
#include "test_support.h"

#include <stdio.h>
#include <stdlib.h>

static int matched_rule = -1; /* whose match is not reported yet */
static void report(bool returned);

/* Variable trailing context keeps a state for each byte of a token, in a buffer of this size. */
#define YY_BUF_SIZE (1 << 24)
#define ECHO (void)0
#define YY_FATAL_ERROR(message) exit(JAMMED)
#define YY_BREAK report(false); break;
#define YY_USER_ACTION                                                                             \
    matched_rule = yy_act == YY_NUM_RULES ? 0 : yy_act;                                            \
    if (!RUN_ACTIONS) {                                                                            \
        YY_BREAK                                                                                   \
    }

#include "kinds.h"
#include "lex.yy.c"

static void report(bool returned)
{
    static unsigned empty_in_a_row;
    if (matched_rule < 0)
        return;
    test_span span = {yytext - YY_CURRENT_BUFFER->yy_ch_buf, yyleng, matched_rule, returned};
    fwrite(&span, sizeof span, 1, stdout);
    matched_rule = -1;
    empty_in_a_row = yyleng == 0 ? empty_in_a_row + 1 : 0;
    if (empty_in_a_row > 1000)
        exit(JAMMED);
}

int main(int argc, char **argv)
{
    char *input = NULL;
    size_t size = 0;
    for (size_t count = 1; count > 0; size += count) {
        input = realloc(input, size + (1 << 20));
        count = fread(input + size, 1, 1 << 20, stdin);
    }
    yy_scan_bytes(input, size);
    BEGIN(atoi(argv[argc - 1]));
    for (yylex(); matched_rule >= 0; yylex())
        report(true);
    return 0;
}
