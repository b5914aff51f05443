/* What the parser asks of a scanner. generated.c and loaded.c each provide it. */
#ifndef TINY_SCANNER_H
#define TINY_SCANNER_H

#include <stdbool.h>
#include <stddef.h>

/* Starts on standard input. On failure it says why. */
bool scanner_open(int argc, char **argv);

/* Returns the parser's number for the next token. Its text lasts until the next call. */
int scanner_next(const char **text, size_t *size);

void scanner_close(void);

#endif
