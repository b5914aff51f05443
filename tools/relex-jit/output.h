/* What reaches the user besides the figures. Names come from the user, so each is made safe. */
#ifndef RELEX_JIT_OUTPUT_H
#define RELEX_JIT_OUTPUT_H

#include "race.h"

#include <stdio.h>

enum { EXIT_BAD_DATA = 1, EXIT_TROUBLE = 2 };

/* Control characters and bytes that are not UTF-8 are escaped. */
void print_safely(FILE *file, const char *text);

void print_json_string(const char *text);

/* Prints "key": {"median": ..., "low": ..., "high": ...}. */
void print_json_spread(const char *key, spread value);

/* "program: subject: cause" on standard error. */
void complain(const char *subject, const char *cause);

/* One line on standard error that rewrites itself, if that is a terminal. */
void show_progress(const char *subject, const char *step, size_t done, size_t total);
void clear_progress(void);

#endif
