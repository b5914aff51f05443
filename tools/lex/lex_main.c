/* The main of the lex library. It is an object file of its own, so that a program can bring either
 * of main and yywrap and take the other from here. */
int yylex(void);

int main(void)
{
    while (yylex() != 0)
        continue;
    return 0;
}
