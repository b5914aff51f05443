/* The yywrap of the lex library: no further input follows the first. */
int yywrap(void);

int yywrap(void)
{
    return 1;
}
