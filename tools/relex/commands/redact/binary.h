/* Finds lines that are not text, in which no search could see an address. */
#ifndef RELEX_TOOL_REDACT_BINARY_H
#define RELEX_TOOL_REDACT_BINARY_H

#include "commands/redact/findings.h"

/* Adds them as BINARY_LINES, and returns whether the first line is one. */
bool find_binary_lines(span text, findings *found);

#endif
