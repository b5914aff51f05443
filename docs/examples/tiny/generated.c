/* The scanner that `relex gen` made from tiny.l at build time. */
#include "scanner.h"
#include "tiny.lex.h"

bool scanner_open(int argc, char **argv)
{
    if (argc != 1)
        fprintf(stderr, "usage: %s < PROGRAM\n", argv[0]);
    return argc == 1;
}

int scanner_next(const char **text, size_t *size)
{
    int token = tinylex();
    *text = tinytext;
    *size = (size_t)tinyleng;
    return token;
}

void scanner_close(void)
{
    tinylex_destroy();
}
