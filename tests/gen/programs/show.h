/* What the test programs share. */
#include <stdio.h>
#include <stdlib.h>

/* Prints a token on a line of its own, with every byte visible. */
static inline void show(const char *label, const char *text, int size)
{
    printf("<%s:", label);
    for (int i = 0; i < size; i++)
        printf(text[i] >= ' ' && text[i] <= '~' ? "%c" : "\\%o", (unsigned char)text[i]);
    printf(text[size] ? "> is not terminated\n" : ">\n");
}

#define SHOW(label) show(label, yytext, (int)yyleng)

/* A file that holds a string literal, NULs and all. */
#define FILE_OF(literal) file_of(literal, sizeof(literal) - 1)

static inline FILE *file_of(const char *bytes, size_t size)
{
    FILE *file = tmpfile();
    if (!file || fwrite(bytes, 1, size, file) != size)
        exit(3);
    rewind(file);
    return file;
}
